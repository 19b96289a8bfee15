#pragma once

#include <memory>

#include "io/import/context.hpp"
#include "io/import/request.hpp"
#include "io/import/run_builder.hpp"

namespace arcsweep {

// Numbers pages in address order, and links each access to the one before it to its page. That takes two
// passes, with the requests in a spool between them. Errors are InputErrors without a location.
class Linker {
 public:
  virtual ~Linker() = default;

  virtual void add(const Requests& requests) = 0;
  [[nodiscard]] virtual std::uint64_t accesses() const = 0;
  // After at least one access. `device_ranks` gives the spaces of devices their order.
  virtual void link(std::span<const std::uint32_t> device_ranks, LinkedTrace& trace) = 0;
  // What settling unknown sizes has added to the bytes of the accesses.
  [[nodiscard]] virtual std::int64_t inferred_bytes() const { return 0; }
};

// For requests of one page or object each, through a hash table.
std::unique_ptr<Linker> make_key_linker(const Layout& layout, ImportContext& context);
// For requests of many pages, through the union of their extents.
std::unique_ptr<Linker> make_extent_linker(const Layout& layout, ImportContext& context);

}  // namespace arcsweep
