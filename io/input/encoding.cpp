#include "io/input/encoding.hpp"

#include <algorithm>
#include <array>

#include <arcsweep/errors.hpp>

namespace arcsweep {
namespace {

constexpr std::size_t head_bytes = 512;
constexpr char32_t byte_order_mark = 0xfeff;

struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;

  [[nodiscard]] char32_t unit(const char* bytes) const {
    char32_t code = 0;
    for (std::size_t i = 0; i < unit_bytes; ++i)
      code = code << 8 | static_cast<unsigned char>(bytes[big_endian ? i : unit_bytes - 1 - i]);
    return code;
  }
};

bool is_control(char32_t code) {
  constexpr char32_t end_of_file = 0x1a;  // DOS ends text with it.
  return code < ' ' && (code < '\t' || code > '\r') && code != end_of_file;
}

// Without a byte-order mark, only UTF-16 that starts with plain ASCII can be told from binary data.
bool starts_in(std::string_view head, WideEncoding encoding) {
  if (head.size() < encoding.unit_bytes) return false;
  const bool marked = encoding.unit(head.data()) == byte_order_mark;
  if (!marked && (encoding.unit_bytes != 2 || head.size() < 4)) return false;
  for (std::size_t i = 0; i + encoding.unit_bytes <= head.size(); i += encoding.unit_bytes) {
    const char32_t code = encoding.unit(&head[i]);
    if (is_control(code) || code > (marked ? 0x10ffffU : 0xffU)) return false;
  }
  return true;
}

std::optional<WideEncoding> wide_encoding(std::string_view head) {
  for (const WideEncoding encoding :
       std::array<WideEncoding, 4>{{{4, false}, {4, true}, {2, false}, {2, true}}}) {
    if (starts_in(head.substr(0, head_bytes), encoding)) return encoding;
  }
  return std::nullopt;
}

char* put_utf8(char32_t code, char* out) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  *out++ = static_cast<char>(tail == 0 ? code : (0xff80U >> tail) | code >> (6 * tail));
  for (int i = tail - 1; i >= 0; --i) *out++ = static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
  return out;
}

std::size_t narrow_some(Stream& text, WideEncoding encoding, char* buffer, std::size_t room) {
  char* out = buffer;
  while (out + 4 <= buffer + room) {
    const std::string_view bytes = text.peek(4);
    if (bytes.empty()) break;
    if (bytes.size() < encoding.unit_bytes) {
      throw InputError({text.name()}, "truncated: its text ends within a character",
                       "Download or copy the file again.");
    }
    char32_t code = encoding.unit(bytes.data());
    text.consume(encoding.unit_bytes);
    if (encoding.unit_bytes == 2 && (code & 0xfc00) == 0xd800 && bytes.size() >= 4) {
      if (const char32_t low = encoding.unit(&bytes[2]); (low & 0xfc00) == 0xdc00) {
        code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        text.consume(2);
      }
    }
    out = put_utf8(code, out);
  }
  return static_cast<std::size_t>(out - buffer);
}

}  // namespace

bool is_text(std::string_view head) {
  return wide_encoding(head) || std::ranges::none_of(head.substr(0, head_bytes), [](char byte) {
           return is_control(static_cast<unsigned char>(byte));
         });
}

std::optional<Stream> narrowed(Stream& text) {
  const std::optional<WideEncoding> encoding = wide_encoding(text.peek(head_bytes));
  if (!encoding) return std::nullopt;
  return Stream(text.name(), [&text, wide = *encoding](char* buffer, std::size_t room) {
    return narrow_some(text, wide, buffer, room);
  });
}

}  // namespace arcsweep
