#include "io/digest.hpp"

#include <fmt/format.h>
#include <xxhash.h>

// Some builds of the library pick the widest vector instructions at run time; in others this is null.
extern "C" [[gnu::weak]] XXH_errorcode XXH3_128bits_update_dispatch(XXH3_state_t*, const void*, std::size_t);

namespace arcsweep {

Digest::Digest() : state_(XXH3_createState(), XXH3_freeState) {
  if (!state_) throw std::bad_alloc();
  XXH3_128bits_reset(state_.get());
}

void Digest::add_bytes(std::span<const std::byte> bytes) {
  const auto update =
      XXH3_128bits_update_dispatch != nullptr ? XXH3_128bits_update_dispatch : XXH3_128bits_update;
  if (!bytes.empty()) update(state_.get(), bytes.data(), bytes.size());
}

void Digest::add(std::string_view text) {
  add(text.size());
  add_bytes(std::as_bytes(std::span(text)));
}

std::string Digest::hex() const {
  const XXH128_hash_t hash = XXH3_128bits_digest(state_.get());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace arcsweep
