#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <arcsweep/errors.hpp>

#include "io/import.hpp"

namespace arcsweep {

// A TOML value. Scalars are text, in which 1.0 stays distinct from 1.
struct Node {
  enum class Shape : std::uint8_t { scalar, list, table };

  Shape shape = Shape::scalar;
  std::string name;  // Its key; the items of a list have the list's.
  std::string text;
  std::vector<Node> items;  // In the file's order.
  Location where;

  [[nodiscard]] const Node* find(std::string_view key) const;
  // A list's items, or else the node itself.
  [[nodiscard]] std::span<const Node> listed() const {
    return shape == Shape::list ? std::span(items) : std::span(this, 1);
  }
  // These throw InputError at the node's line; `example` shows what belongs there.
  [[nodiscard]] const std::string& scalar(std::string_view example) const;
  void allow_keys(std::span<const std::string_view> valid) const;
  [[noreturn]] void refuse(const std::string& cause, const std::string& remedy) const;

  [[nodiscard]] Option as_option() const;
};

// The root table. Throws InputError.
Node parse_document(std::string_view text, const std::string& file);

}  // namespace arcsweep
