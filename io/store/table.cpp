#include "io/store/table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include <fmt/format.h>

namespace arcsweep {
namespace {

constexpr std::int64_t missing_integer = -1;
constexpr double missing_real = std::numeric_limits<double>::quiet_NaN();

template <class Value>
void set_growing(std::vector<Value>& values, RowIndex row, Value value, Value missing) {
  if (row < values.size()) {
    values[row] = value;
    return;
  }
  values.resize(row, missing);
  values.push_back(value);
}

}  // namespace

std::string cell_text(const Cell& cell) {
  if (const auto* integer = std::get_if<std::int64_t>(&cell)) return fmt::to_string(*integer);
  if (const auto* real = std::get_if<double>(&cell)) return fmt::to_string(*real);
  return is_missing(cell) ? std::string() : std::string(std::get<std::string_view>(cell));
}

std::size_t TextPool::slot_for(std::string_view text) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>{}(text)&mask;
  while (slots_[slot] != 0 && (*this)[slots_[slot]] != text) slot = (slot + 1) & mask;
  return slot;
}

std::uint32_t TextPool::intern(std::string_view text) {
  if (text.empty()) return 0;
  const std::size_t slot = slot_for(text);
  if (slots_[slot] != 0) return slots_[slot];
  const auto number = static_cast<std::uint32_t>(starts_.size() - 1);
  letters_ += text;
  starts_.push_back(letters_.size());
  slots_[slot] = number;
  if (2 * starts_.size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), 0);
    for (std::uint32_t kept = 1; kept <= number; ++kept) slots_[slot_for((*this)[kept])] = kept;
  }
  return number;
}

std::int64_t Column::integer(RowIndex row) const {
  return row < integers_.size() ? integers_[row] : missing_integer;
}

double Column::real(RowIndex row) const { return row < reals_.size() ? reals_[row] : missing_real; }

double Column::number(RowIndex row) const {
  return integer(row) == missing_integer ? real(row) : static_cast<double>(integer(row));
}

Cell Column::at(RowIndex row) const {
  if (integer(row) != missing_integer) return integer(row);
  if (!std::isnan(real(row))) return real(row);
  if (text_number(row) != 0) return text(row);
  return {};
}

std::partial_ordering Column::compare(RowIndex left, RowIndex right) const {
  if (type_ == Type::integer) return integer(left) <=> integer(right);
  if (type_ == Type::real) return at(left) <=> at(right);
  if (text_number(left) == text_number(right)) return std::partial_ordering::equivalent;
  return text(left) <=> text(right);
}

void Column::widen(Type type) {
  Column wider(name_, role_, type);
  for (RowIndex row = 0; row < std::max(integers_.size(), reals_.size()); ++row) wider.set(row, at(row));
  type_ = type;
  integers_.clear();
  reals_ = std::move(wider.reals_);
  texts_ = std::move(wider.texts_);
  pool_ = std::move(wider.pool_);
}

void Column::set(RowIndex row, const Cell& cell) {
  const Type type = is_missing(cell) ? type_ : static_cast<Type>(cell.index());
  if (type > type_) widen(type);
  if (type < type_ && type_ == Type::real) {
    set(row, static_cast<double>(std::get<std::int64_t>(cell)));
  } else if (type < type_) {
    set_growing(texts_, row, pool_.intern(cell_text(cell)), 0U);
  } else if (const auto* integer = std::get_if<std::int64_t>(&cell)) {
    set_growing(integers_, row, *integer, missing_integer);
  } else if (const auto* real = std::get_if<double>(&cell)) {
    set_growing(reals_, row, *real, missing_real);
  } else if (const auto* text = std::get_if<std::string_view>(&cell)) {
    set_growing(texts_, row, pool_.intern(*text), 0U);
  } else {
    if (row < integers_.size()) integers_[row] = missing_integer;
    if (row < reals_.size()) reals_[row] = missing_real;
    if (row < texts_.size()) texts_[row] = 0;
  }
}

const Column* Table::find(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

std::vector<Field> Table::fields(RowIndex row) const {
  std::vector<Field> fields;
  fields.reserve(columns_.size());
  for (const Column& column : columns_) {
    if (const Cell cell = column.at(row); !is_missing(cell))
      fields.push_back({column.name(), column.role(), cell});
  }
  return fields;
}

Column& Table::column(std::string_view name, Role role, Column::Type type) {
  if (const auto found = by_name_.find(name); found != by_name_.end()) {
    if (found->second->type() == type && found->second->role() == role) return *found->second;
    throw std::invalid_argument(fmt::format("the column {} is used with two types or roles", name));
  }
  Column& added = columns_.emplace_back(name, role, type);
  by_name_.emplace(added.name(), &added);
  return added;
}

// A name that one policy has for a parameter and another for a counter makes two columns.
Column& Table::column_for(const Field& field) {
  const auto found = by_name_.find(field.name);
  if (found == by_name_.end())
    return column(field.name, field.role, static_cast<Column::Type>(field.cell.index()));
  if (found->second->role() == field.role) return *found->second;
  return column_for({std::string(field.name) + "_", field.role, field.cell});
}

void Table::set(RowIndex row, std::span<const Field> fields) {
  if (row == size_) {
    ++size_;
  } else {
    for (Column& column : columns_) column.set(row, {});
  }
  for (const Field& field : fields) {
    if (!is_missing(field.cell)) column_for(field).set(row, field.cell);
  }
}

}  // namespace arcsweep
