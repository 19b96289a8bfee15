#include "io/import/natural_order.hpp"

#include <algorithm>
#include <string>

#include "core/base/text.hpp"

namespace arcsweep {

// The name in lower case, with each number's count of digits before it, so that longer numbers sort later.
std::string natural_sort_key(std::string_view name) {
  constexpr std::string_view digits = "0123456789";
  std::string key;
  while (!name.empty()) {
    const std::size_t letters = std::min(name.find_first_of(digits), name.size());
    key += lower_case(name.substr(0, letters));
    name.remove_prefix(letters);
    std::string_view number = name.substr(0, name.find_first_not_of(digits));
    if (number.empty()) break;
    name.remove_prefix(number.size());
    number.remove_prefix(std::min(number.find_first_not_of('0'), number.size()));
    key += {'0', static_cast<char>(number.size())};
    key += number;
  }
  return key;
}

bool naturally_before(std::string_view left, std::string_view right) {
  const int order = natural_sort_key(left).compare(natural_sort_key(right));
  return order != 0 ? order < 0 : left < right;
}

}  // namespace arcsweep
