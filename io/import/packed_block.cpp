#include "io/import/packed_block.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <vector>

namespace arcsweep {
namespace {

// Each word is moved whole, and the next one overwrites its unused high bytes.
static_assert(std::endian::native == std::endian::little);
constexpr std::size_t word_bytes = sizeof(std::uint64_t);

// A word is `base` + (a number of `width` bytes << `shift`), unless it changes so seldom that it is kept as
// `steps`. A block is the codes, then each word's numbers or steps.
struct WordCode {
  std::uint64_t base;
  std::uint16_t width;
  std::uint16_t shift;
  std::uint32_t steps = 0;
};

// The word of all rows up to `end`.
struct Step {
  std::uint64_t word;
  std::uint64_t end;
};

std::uint64_t word_at(const std::byte* place) {
  std::uint64_t word = 0;
  std::memcpy(&word, place, word_bytes);
  return word;
}

// For each word, where a bit of some difference from the first row's is unlike the one below it. Rows are
// taken in pairs, so that any number of words fills whole vectors.
template <std::size_t row_words>
std::array<std::uint64_t, row_words> find_edges(std::span<const std::byte> rows) {
  using Pair [[gnu::vector_size(2 * word_bytes)]] = std::uint64_t;
  constexpr std::size_t stride = row_words * word_bytes;
  std::array<std::uint64_t, row_words> edges{};
  Pair firsts[row_words];
  Pair found[row_words] = {};
  for (std::size_t word = 0; word < 2 * row_words; ++word)
    firsts[word / 2][word % 2] = word_at(&rows[word % row_words * word_bytes]);
  const auto add = [&](const std::byte* two_rows) {
#pragma GCC unroll 5
    for (std::size_t i = 0; i < row_words; ++i) {
      Pair words;
      std::memcpy(&words, two_rows + i * sizeof words, sizeof words);
      words -= firsts[i];
      found[i] |= words ^ (words + words);
    }
  };
  if (rows.size() == stride) return edges;
  const std::byte* const last = &rows[rows.size() - 2 * stride];
#pragma GCC unroll 2
  for (const std::byte* two_rows = rows.data(); two_rows < last; two_rows += 2 * stride) add(two_rows);
  add(last);
  for (std::size_t word = 0; word < 2 * row_words; ++word)
    edges[word % row_words] |= found[word / 2][word % 2];
  return edges;
}

WordCode code_for(std::uint64_t first, std::uint64_t edges) {
  if (edges == 0) return {first, 0, 0};
  const auto shift = static_cast<std::uint32_t>(std::countr_zero(edges));
  const auto top = static_cast<std::uint32_t>(std::bit_width(edges));
  // The differences are signed, so the base is the lowest that so many bits can reach.
  return {first - (std::uint64_t{1} << (top - 1)), static_cast<std::uint16_t>((top - shift + 7) / 8),
          static_cast<std::uint16_t>(shift)};
}

template <std::size_t stride>
void pack_words(const std::byte* words, std::size_t count, const WordCode code, std::byte* numbers) {
  const auto pack = [&](std::uint32_t shift) {
#pragma GCC unroll 8
    for (std::size_t row = 0; row < count; ++row, numbers += code.width) {
      const std::uint64_t number = (word_at(words + row * stride) - code.base) >> shift;
      std::memcpy(numbers, &number, word_bytes);
    }
  };
  if (code.width != 0) code.shift == 0 ? pack(0) : pack(code.shift);  // Shifting by a variable is slow.
}

template <std::size_t stride>
void unpack_words(const std::byte* numbers, std::size_t count, const WordCode code, std::byte* words) {
  const auto unpack = [&](std::uint64_t mask, std::uint64_t scale) {
#pragma GCC unroll 8
    for (std::size_t row = 0; row < count; ++row, numbers += code.width) {
      const std::uint64_t word = code.base + (word_at(numbers) & mask) * scale;
      std::memcpy(words + row * stride, &word, word_bytes);
    }
  };
  if (code.width == 0) return unpack(0, 0);
  const std::uint64_t mask = UINT64_MAX >> (64 - 8 * code.width);
  code.shift == 0 ? unpack(mask, 1) : unpack(mask, std::uint64_t{1} << code.shift);
}

// Returns how many there are, or 0 if they would not pay: it gives up as soon as that seems so.
template <std::size_t stride>
std::uint32_t pack_steps(const std::byte* words, std::size_t count, std::byte* out) {
  constexpr std::size_t rows_a_step = 32;
  std::uint32_t steps = 0;
  for (std::size_t row = 0; row < count; ++steps) {
    if (steps * rows_a_step > row + 8 * rows_a_step || (steps + 1) * rows_a_step > count) return 0;
    const std::uint64_t word = word_at(words + row * stride);
    const auto differs = [&](std::size_t at) { return word_at(words + at * stride) ^ word; };
    while (row + 4 <= count && (differs(row) | differs(row + 1) | differs(row + 2) | differs(row + 3)) == 0)
      row += 4;
    while (row < count && differs(row) == 0) ++row;
    const Step step{word, row};
    std::memcpy(out + steps * sizeof step, &step, sizeof step);
  }
  return steps;
}

template <std::size_t stride>
void unpack_steps(std::span<const Step> steps, std::size_t first, std::size_t count, std::byte* words) {
  std::size_t row = first;
  for (const Step step : steps) {
    const std::size_t end = std::min<std::size_t>(step.end, first + count);
#pragma GCC unroll 8
    for (; row < end; ++row) std::memcpy(words + (row - first) * stride, &step.word, word_bytes);
  }
}

std::byte* packing_buffer(std::size_t bytes) {
  thread_local std::vector<std::byte> buffer;
  if (buffer.size() < bytes + word_bytes) buffer.resize(bytes + word_bytes);
  return buffer.data();
}

}  // namespace

template <std::size_t row_words>
[[gnu::flatten]] std::uint64_t PackedBlock<row_words>::append(ScratchFile& file,
                                                              std::span<const std::byte> rows) {
  constexpr std::size_t stride = row_words * word_bytes;
  const std::size_t count = rows.size() / stride;
  std::byte* const block = packing_buffer(row_words * sizeof(WordCode) + rows.size());
  const std::array edges = find_edges<row_words>(rows);
  std::byte* end = block + row_words * sizeof(WordCode);
  for (std::size_t word = 0; word < row_words; ++word) {
    const std::byte* const words = rows.data() + word * word_bytes;
    WordCode code = code_for(word_at(words), edges[word]);
    if (code.width != 0) code.steps = pack_steps<stride>(words, count, end);
    std::memcpy(block + word * sizeof code, &code, sizeof code);
    if (code.steps == 0) pack_words<stride>(words, count, code, end);
    end += code.steps == 0 ? count * code.width : code.steps * sizeof(Step);
  }
  return file.append({block, end});
}

template <std::size_t row_words>
[[gnu::flatten]] void PackedBlock<row_words>::read(const ScratchFile& file, std::uint64_t offset,
                                                   std::size_t count, std::size_t first,
                                                   std::span<std::byte> rows) {
  constexpr std::size_t stride = row_words * word_bytes;
  const std::size_t wanted = rows.size() / stride;
  std::array<WordCode, row_words> codes{};
  file.read(offset, std::as_writable_bytes(std::span(codes)));
  offset += sizeof codes;
  std::byte* const numbers = packing_buffer(wanted * word_bytes);
  for (std::size_t word = 0; word < row_words; ++word) {
    if (codes[word].steps != 0) {
      std::vector<Step> steps(codes[word].steps);
      file.read(offset, std::as_writable_bytes(std::span(steps)));
      offset += steps.size() * sizeof(Step);
      unpack_steps<stride>(steps, first, wanted, rows.data() + word * word_bytes);
      continue;
    }
    const std::size_t width = codes[word].width;
    file.read(offset + first * width, {numbers, wanted * width});
    offset += count * width;
    unpack_words<stride>(numbers, wanted, codes[word], rows.data() + word * word_bytes);
  }
}

template struct PackedBlock<1>;
template struct PackedBlock<2>;
template struct PackedBlock<3>;
template struct PackedBlock<4>;
template struct PackedBlock<5>;

}  // namespace arcsweep
