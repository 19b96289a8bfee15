#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include <arcsweep/basics.hpp>
#include <arcsweep/position_set.hpp>

namespace arcsweep::detail {

struct Use {
  Position position;
  Page page;
};

// The trace's past, which all points of a pass share. It is up to date until the accesses that are being
// served.
class History {
 public:
  class Reader {
   public:
    virtual ~Reader() = default;
    // Fills in their pages. Positions ascend, from call to call too.
    virtual void look_up(std::span<Use> uses) = 0;
  };

  explicit History(std::uint64_t accesses) : repeated(accesses) {}
  virtual ~History() = default;

  [[nodiscard]] virtual std::unique_ptr<Reader> read() const = 0;
  // Before and after so many accesses, 64 at most.
  virtual void open(std::size_t accesses) = 0;
  virtual void close() = 0;

  PositionSet repeated;  // The accesses that have been followed by another to their page.
  bool wants_previous = false;
  const Position* previous = nullptr;  // If so, that of each access that is being served.
};

}  // namespace arcsweep::detail
