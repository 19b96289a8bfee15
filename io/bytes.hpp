#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

// Values as bytes, for journal records and messages between ranks. Numbers, texts, vectors, maps and variants
// are known here. For any other type, `Members::transfer(archive, object)` passes its members to the archive:
// one list serves both directions, the object being const for writing.
namespace arcsweep {

template <class Item>
inline constexpr bool is_plain_bytes = std::is_arithmetic_v<Item> || std::is_enum_v<Item>;

template <class Members>
class ByteWriter {
 public:
  template <class... Items>
  ByteWriter& operator()(const Items&... items) {
    (put(items), ...);
    return *this;
  }
  std::string take() { return std::move(bytes_); }

 private:
  template <class Item>
  void put(const Item& item) {
    if constexpr (is_plain_bytes<Item>) {
      bytes_.append(reinterpret_cast<const char*>(&item), sizeof item);
    } else if constexpr (std::is_convertible_v<Item, std::string_view>) {
      put(static_cast<std::uint32_t>(item.size()));
      bytes_ += item;
    } else if constexpr (requires { item.begin(); }) {
      put(static_cast<std::uint32_t>(item.size()));
      for (const auto& element : item) put(element);
    } else if constexpr (requires { item.second; }) {
      (*this)(item.first, item.second);
    } else if constexpr (!std::is_empty_v<Item>) {
      Members::transfer(*this, item);
    }
  }

  template <class... Types>
  void put(const std::variant<Types...>& variant) {
    put(static_cast<std::uint8_t>(variant.index()));
    std::visit([this](const auto& held) { this->put(held); }, variant);
  }

  std::string bytes_;
};

// Throws std::invalid_argument if the bytes make no sense. A string_view that it gives points into them.
template <class Members>
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  template <class... Items>
  void operator()(Items&... items) {
    (get(items), ...);
  }

  template <class Item>
  Item next() {
    Item item{};
    get(item);
    return item;
  }

 private:
  std::string_view take(std::size_t count) {
    if (count > bytes_.size()) throw std::invalid_argument("a record ends early");
    const std::string_view taken = bytes_.substr(0, count);
    bytes_.remove_prefix(count);
    return taken;
  }

  template <class Item>
  void get(Item& item) {
    if constexpr (is_plain_bytes<Item>) {
      std::memcpy(&item, take(sizeof item).data(), sizeof item);
    } else if constexpr (std::is_convertible_v<Item, std::string_view>) {
      item = take(next<std::uint32_t>());
    } else if constexpr (!std::is_empty_v<Item>) {
      Members::transfer(*this, item);
    }
  }

  template <class Element>
  void get(std::vector<Element>& list) {
    for (auto count = next<std::uint32_t>(); count > 0; --count) list.push_back(next<Element>());
  }

  template <class Key, class Mapped, class Less>
  void get(std::map<Key, Mapped, Less>& map) {
    for (auto count = next<std::uint32_t>(); count > 0; --count) get(map[next<Key>()]);
  }

  template <class... Types>
  void get(std::variant<Types...>& variant) {
    const auto held = next<std::uint8_t>();
    if (held >= sizeof...(Types)) throw std::invalid_argument("a value is of an unknown type");
    std::uint8_t index = 0;
    ((index++ == held ? void(variant = next<Types>()) : void()), ...);
  }

  std::string_view bytes_;
};

}  // namespace arcsweep
