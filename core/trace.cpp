#include "core/trace.hpp"

namespace arcsweep {

std::vector<std::uint64_t> Trace::keys_by_page() const {
  std::vector<std::uint64_t> all(key_lengths.empty() ? keys.size() : 0);
  keys.read(0, std::span(all));
  for (std::size_t extent = 0; extent < key_lengths.size(); ++extent) {
    const std::uint64_t first = keys[extent];
    for (std::uint64_t k = 0, length = key_lengths[extent]; k < length; ++k) all.push_back(first + k);
  }
  return all;
}

}  // namespace arcsweep
