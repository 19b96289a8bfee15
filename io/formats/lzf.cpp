#include "io/formats/lzf.hpp"

#include <cstring>
#include <span>
#include <vector>

#include <hdf5.h>

namespace arcsweep {
namespace {

constexpr H5Z_filter_t lzf_filter_id = 32000;

// A control byte below 32 announces that many literals, plus one. Any other is a copy of earlier output:
// three bits of length, with a byte more if all are set, and 13 bits of distance. Empty if the input is
// damaged.
std::vector<unsigned char> expand_lzf(std::span<const unsigned char> input) {
  std::vector<unsigned char> output;
  for (std::size_t next = 0; next < input.size();) {
    const std::size_t control = input[next++];
    std::size_t length = control >> 5;
    const std::size_t needed = length == 0 ? control + 1 : length == 7 ? 2 : 1;
    if (needed > input.size() - next) return {};
    if (length == 0) {
      output.insert(output.end(), &input[next], &input[next] + needed);
    } else {
      length += length == 7 ? input[next] + 2 : 2;
      const std::size_t distance = ((control & 0x1f) << 8) + input[next + needed - 1] + 1;
      if (distance > output.size()) return {};
      for (; length > 0; --length) output.push_back(output[output.size() - distance]);
    }
    next += needed;
  }
  return output;
}

std::size_t filter_lzf(unsigned flags, std::size_t parameter_count, const unsigned* parameters,
                       std::size_t bytes, std::size_t* buffer_bytes, void** buffer) {
  if ((flags & H5Z_FLAG_REVERSE) == 0) return 0;
  const std::vector<unsigned char> output = expand_lzf({static_cast<const unsigned char*>(*buffer), bytes});
  // The third parameter is the size of a chunk, all of which HDF5 will read.
  if (output.empty() || (parameter_count >= 3 && output.size() < parameters[2])) return 0;
  void* grown = H5resize_memory(*buffer, output.size());
  if (grown == nullptr) return 0;
  *buffer = std::memcpy(grown, output.data(), output.size());
  return *buffer_bytes = output.size();
}

}  // namespace

void register_lzf_filter() {
  const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_filter_id, 0, 1, "lzf", nullptr, nullptr, filter_lzf};
  H5Zregister(&filter);
}

}  // namespace arcsweep
