#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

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
      : stride_(setup.shared.points) {
    const std::size_t turn = setup.shared.turn++;
    const std::size_t entries = (touched == Touched::never ? 0 : setup.trace.footprint) + spare;
    if (entries == 0) return;
    memory_ = find_or_make(setup.shared, turn, entries);
    first_ = static_cast<LargeVector<Entry>*>(memory_.get())->data() + setup.shared.point;
    if (touched == Touched::often)
      setup.books.prefetcher.watch(first_, stride_ * sizeof(Entry), sizeof(Entry) <= 8);
  }
  PageArray(PageArray&&) noexcept = default;
  PageArray& operator=(PageArray&&) noexcept = default;

  [[nodiscard]] T& operator[](Page page) { return first_[page * stride_].value; }
  [[nodiscard]] const T& operator[](Page page) const { return first_[page * stride_].value; }
  [[nodiscard]] bool empty() const { return first_ == nullptr; }

 private:
  struct Entry {  // Spares us the packed vector of bool.
    T value{};
  };

  static std::shared_ptr<void> find_or_make(detail::SharedArrays& shared, std::size_t turn,
                                            std::size_t entries) {
    static char type = 0;  // Its address stands for T.
    for (const auto& array : shared.arrays) {
      if (array.turn == turn && array.type == &type && array.entries == entries) return array.memory;
    }
    shared.arrays.push_back(
        {turn, &type, entries, std::make_shared<LargeVector<Entry>>(entries * shared.points)});
    return shared.arrays.back().memory;
  }

  Entry* first_ = nullptr;
  std::size_t stride_;
  std::shared_ptr<void> memory_;
};

}  // namespace arcsweep
