#pragma once

#include <arcsweep/large_vector.hpp>
#include <arcsweep/setup.hpp>

namespace arcsweep {

// How often an access touches its page's entry in an array or a list. Only `often` is prefetched.
enum class Touched : std::uint8_t { often, seldom, never };

// A value for each page of the trace. With Touched::never it is empty, for a feature that is switched off.
template <class T>
class PageArray {
 public:
  explicit PageArray(const Setup& setup, Touched touched = Touched::often, std::size_t spare = 0)
      : entries_((touched == Touched::never ? 0 : setup.trace.footprint) + spare) {
    if (touched == Touched::often) setup.books.prefetcher.watch(entries_.data(), sizeof(T), entries_.size());
  }

  [[nodiscard]] T& operator[](Page page) { return entries_[page].value; }
  [[nodiscard]] const T& operator[](Page page) const { return entries_[page].value; }
  [[nodiscard]] bool empty() const { return entries_.empty(); }

 private:
  struct Entry {  // Spares us the packed vector of bool.
    T value{};
  };

  LargeVector<Entry> entries_;
};

}  // namespace arcsweep
