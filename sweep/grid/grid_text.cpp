#include "sweep/grid/grid_text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <memory>
#include <string_view>
#include <system_error>

#include <arcsweep/errors.hpp>
#include <iconv.h>

namespace arcsweep {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_grid_bytes = std::size_t{8} << 20;
constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

std::string read_grid_bytes(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 8192> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > largest_grid_bytes) {
      throw InputError({path.string()}, "this file is over 8 MiB, too large for a grid",
                       "Give the TOML file that describes the sweep; write long lists as ranges.");
    }
  }
  if (file.eof()) return bytes;
  throw InputError({path.string()}, "cannot read the grid: " + std::generic_category().message(errno),
                   "Check the path after --grid.");
}

// By its mark, or else by the zero bytes of its first character, which is ASCII in any grid.
const char* grid_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || (bytes.size() >= 2 && bytes[1] == '\0')) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || bytes.starts_with('\0')) return "UTF-16BE";
  return "UTF-8";
}

// Bytes that are not valid in the encoding become `undecodable`.
std::string to_utf8(std::string bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw std::system_error(errno, std::generic_category(), encoding);
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text(undecodable.size() * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  while (iconv(converter.get(), &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1)) {
    out += undecodable.copy(out, out_left);
    out_left -= undecodable.size();
    ++in;
    --in_left;
  }
  text.resize(text.size() - out_left);
  return text;
}

std::string with_line_feeds(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      plain += text[i];
    } else if (!text.substr(i).starts_with("\r\n") && !text.substr(i).starts_with("\r\r\n")) {
      plain += '\n';
    }
  }
  return plain;
}

}  // namespace

std::string read_grid_text(const std::filesystem::path& path) {
  std::string bytes = read_grid_bytes(path);
  const char* encoding = grid_encoding(bytes);
  const std::string decoded = to_utf8(std::move(bytes), encoding);
  std::string_view text = decoded;
  while (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  if (text.ends_with('\x1a')) text.remove_suffix(1);  // The end-of-file mark of DOS tools.
  if (text.find('\0') != std::string_view::npos) {
    throw InputError({path.string()}, "this is not a text file",
                     "Give the TOML file that describes the sweep.");
  }
  return with_line_feeds(text);
}

}  // namespace arcsweep
