#include "sweep/grid/axis.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "sweep/view/units.hpp"

namespace arcsweep {

Axis::Axis(const Node& node, bool whole, bool drawn) : name_(node.name) {
  if (node.shape != Node::Shape::list) {
    add(node, whole, drawn);
    return;
  }
  if (node.items.empty()) node.refuse("the list is empty", "Give at least one value, or remove the key.");
  for (const Node& item : node.items) add(item, whole, drawn);
}

void Axis::add(const Node& node, bool whole, bool drawn) {
  if (node.shape == Node::Shape::list) {
    node.refuse("a list inside a list",
                R"(Give a flat list. A value with several parts is text, as in "1:5".)");
  }
  if (node.shape == Node::Shape::scalar) {
    parts_.push_back({size_++, std::string(trim(node.text)), node.where});
    return;
  }
  const Range range(node, whole, drawn);
  check_point_count(static_cast<double>(size_) + static_cast<double>(range.size()), node.where);
  parts_.push_back({size_, range, node.where});
  size_ += range.open() ? 1 : range.size();
}

const Range* Axis::open_range(const Part& part) {
  const auto* range = std::get_if<Range>(&part.values);
  return range != nullptr && range->open() ? range : nullptr;
}

std::string Axis::draw(double fraction) const {
  const double place = fraction * static_cast<double>(size_);
  const std::uint64_t index = std::min(static_cast<std::uint64_t>(place), size_ - 1);
  const Range* range = open_range(part_of(index));
  return range != nullptr ? range->draw(place - static_cast<double>(index)) : (*this)[index];
}

const Axis::Part& Axis::part_of(std::uint64_t index) const {
  return *std::prev(std::ranges::upper_bound(parts_, index, {}, &Part::first_index));
}

std::string Axis::operator[](std::uint64_t index) const {
  const Part& part = part_of(index);
  if (const auto* range = std::get_if<Range>(&part.values)) return (*range)[index - part.first_index];
  return std::get<std::string>(part.values);
}

void Axis::check(const std::function<void(const std::string&)>& check) const {
  for (const Part& part : parts_) {
    try {
      check((*this)[part.first_index]);
      if (const auto* range = std::get_if<Range>(&part.values)) check((*range)[range->size() - 1]);
    } catch (const InputError& error) {
      throw error.at(part.where);
    }
  }
}

void check_point_count(double points, const Location& where) {
  if (points <= most_points) return;
  const std::string count =
      points < 1e15 ? grouped(static_cast<std::uint64_t>(points)) : fmt::format("{:.1e}", points);
  throw InputError(where,
                   fmt::format("this makes {} points, and a grid may have {}", count, grouped(most_points)),
                   "The lists of a block multiply. Use fewer values, or vary parameters in separate blocks, "
                   "which add up.");
}

}  // namespace arcsweep
