#pragma once

#include <compare>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

namespace arcsweep {

using RowIndex = std::uint32_t;

// What a column is for. Columns are listed in this order.
enum class Role : std::uint8_t { key, parameter, spelling, counter, derived, provenance };

// Nothing, or a value. Text is valid until its table changes.
using Cell = std::variant<std::monostate, std::int64_t, double, std::string_view>;

inline bool is_missing(const Cell& cell) { return std::holds_alternative<std::monostate>(cell); }
// The shortest spelling that reads back as the same value; empty if it is missing.
std::string cell_text(const Cell& cell);

struct Field {
  std::string_view name;
  Role role = Role::key;
  Cell cell;

  bool operator==(const Field&) const = default;
};

// Keeps each distinct text once, and numbers them from 0, which is the empty text.
class TextPool {
 public:
  std::uint32_t intern(std::string_view text);
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  // 0 if it is not here.
  [[nodiscard]] std::uint32_t find(std::string_view text) const { return slots_[slot_for(text)]; }
  [[nodiscard]] std::string_view operator[](std::uint32_t number) const {
    return std::string_view(letters_).substr(starts_[number], starts_[number + 1] - starts_[number]);
  }

 private:
  [[nodiscard]] std::size_t slot_for(std::string_view text) const;

  std::string letters_;
  std::vector<std::size_t> starts_{0, 0};
  // Open addressing, at most half full: a map's nodes would double the memory of a million rows.
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(8);
};

// Values of one type. As in the file, -1, NaN and the empty text mean that a row has none.
class Column {
 public:
  // In the order of Cell's alternatives.
  enum class Type : std::uint8_t { integer = 1, real, text };

  Column(std::string_view name, Role role, Type type) : name_(name), role_(role), type_(type) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Role role() const { return role_; }
  [[nodiscard]] Type type() const { return type_; }

  [[nodiscard]] std::int64_t integer(RowIndex row) const;
  [[nodiscard]] double real(RowIndex row) const;
  // Of a column of either kind of number.
  [[nodiscard]] double number(RowIndex row) const;
  [[nodiscard]] std::string_view text(RowIndex row) const { return pool_[text_number(row)]; }
  [[nodiscard]] Cell at(RowIndex row) const;
  // Missing values come first.
  [[nodiscard]] std::partial_ordering compare(RowIndex left, RowIndex right) const;

  [[nodiscard]] const TextPool& pool() const { return pool_; }
  [[nodiscard]] std::uint32_t text_number(RowIndex row) const {
    return row < texts_.size() ? texts_[row] : 0;
  }

  // A value of a wider type widens the column, from integers to reals to texts: a user's policy may declare
  // a name as it likes, and differently after an edit.
  void set(RowIndex row, const Cell& cell);

 private:
  void widen(Type type);

  std::string name_;
  Role role_;
  Type type_;
  // The one that the type uses ends after the last row that has had a value.
  std::vector<std::int64_t> integers_;
  std::vector<double> reals_;
  std::vector<std::uint32_t> texts_;
  TextPool pool_;
};

// Columns by name. References to them stay valid, also when the table is moved.
class Table {
 public:
  Table() = default;
  Table(Table&&) = default;
  Table& operator=(Table&&) = default;

  [[nodiscard]] RowIndex size() const { return size_; }
  [[nodiscard]] const std::deque<Column>& columns() const { return columns_; }
  [[nodiscard]] const Column* find(std::string_view name) const;
  [[nodiscard]] const Column& operator[](std::string_view name) const { return *by_name_.at(name); }
  // Those that have a value.
  [[nodiscard]] std::vector<Field> fields(RowIndex row) const;

  // Adds the column if it is new; throws if it is there with another type.
  Column& column(std::string_view name, Role role, Column::Type type);
  void resize(RowIndex rows) { size_ = rows; }
  // Replaces a row, or adds one if `row` is size().
  void set(RowIndex row, std::span<const Field> fields);

 private:
  Column& column_for(const Field& field);

  std::deque<Column> columns_;
  std::unordered_map<std::string_view, Column*> by_name_;
  RowIndex size_ = 0;
};

}  // namespace arcsweep
