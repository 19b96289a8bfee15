#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include <arcsweep/policy.hpp>

namespace arcsweep {

// What a policy keeps of each resident object, packed in an array from which it draws its candidates for
// eviction. An Object has a member `page`.
template <class Object>
class Residents {
 public:
  // At worst, while the array doubles.
  static constexpr int bytes_per_page = sizeof(Page) + 3 * sizeof(Object);

  struct Candidate {
    const Object* object;
    double rank;

    void keep_lower(const Object& other, double other_rank) {
      if (other_rank < rank) *this = {&other, other_rank};
    }
  };

  explicit Residents(const Setup& setup) : places_(setup) {}

  [[nodiscard]] std::size_t count() const { return objects_.size(); }
  [[nodiscard]] Object& operator[](Page page) { return objects_[places_[page]]; }

  Object& add(const Object& object) {
    places_[object.page] = static_cast<Page>(objects_.size());
    return objects_.emplace_back(object);
  }

  // The last object takes its place.
  void remove(const Object& object) {
    const auto place = static_cast<Page>(&object - objects_.data());
    places_[objects_.back().page] = place;
    objects_[place] = objects_.back();
    objects_.pop_back();
  }

  // The lowest of so many draws, and the first among equals. They are made in batches, so that the waits for
  // memory overlap.
  template <class Rank>
  Candidate lowest(std::uint64_t samples, Random& random, Rank rank) const {
    std::array<const Object*, 64>
        batch;  // NOLINT(cppcoreguidelines-pro-type-member-init): written before it is read
    Candidate best{nullptr, __builtin_huge_val()};
    while (samples > 0) {
      const std::size_t drawn = std::min<std::uint64_t>(samples, batch.size());
      for (std::size_t i = 0; i < drawn; ++i) {
        batch[i] = &objects_[random.below(objects_.size())];
        __builtin_prefetch(batch[i]);
        if (best.object == nullptr) best.object = batch[i];
      }
      for (std::size_t i = 0; i < drawn; ++i) best.keep_lower(*batch[i], rank(*batch[i]));
      samples -= drawn;
    }
    return best;
  }

 private:
  PageArray<Page> places_;
  LargeVector<Object> objects_;
};

}  // namespace arcsweep
