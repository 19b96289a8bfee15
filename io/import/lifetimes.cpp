#include "io/import/lifetimes.hpp"

#include <algorithm>
#include <limits>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "io/input/numbers.hpp"

namespace arcsweep {
namespace {

constexpr std::int64_t never_ends = std::numeric_limits<std::int64_t>::max();
constexpr std::int64_t deleted_already = std::numeric_limits<std::int64_t>::min();
constexpr std::uint32_t most_lives = PageRequest::text_space - 1;

[[noreturn]] void refuse_lives() {
  throw InputError(fmt::format("more than {} objects are deleted or expire", most_lives),
                   "Select a range, or sample the trace.");
}

}  // namespace

void Lifetimes::settle(Requests& requests) {
  if (!expire_ && keys_.size() == 0 &&
      std::ranges::none_of(requests, [](const PageRequest& request) { return request.deletes; }))
    return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (const std::size_t ahead = i + import_lookahead; ahead < requests.size())
      keys_.prefetch(KeyTable::hash(requests[ahead].space, requests[ahead].address));
    PageRequest request = requests[i];
    settle(request);
    if (request.pages != 0) requests[kept++] = request;
  }
  requests.resize(kept);
}

void Lifetimes::settle(PageRequest& request) {
  const std::optional<std::uint32_t> known = keys_.find(request.space, request.address);
  if (!known) {
    if (!request.deletes && request.ttl_seconds == 0) return;
    if (lives_.size() == most_lives) refuse_lives();
    keys_.number(request.space, request.address);
    lives_.push_back({never_ends, request.space});
  }
  Life& life = known ? lives_[*known] : lives_.back();
  if (request.deletes) {
    life.end_ns = deleted_already;
    return;
  }
  const auto time_ns = static_cast<std::int64_t>(request.time_ns);
  const bool over = time_ns > life.end_ns;
  if (over) {
    expired_ += life.end_ns != deleted_already && request.pages != 0 ? 1 : 0;
    life.space = new_space(request.space);
  }
  if (over || !known || request.write) {
    const auto ttl_ns = static_cast<std::int64_t>(request.ttl_seconds * second);
    life.end_ns = ttl_ns == 0 ? never_ends : time_ns + ttl_ns;
  }
  request.space = life.space;
}

std::uint32_t Lifetimes::new_space(std::uint32_t own) {
  for (;;) {
    if (spaces_ == most_lives) refuse_lives();
    if (const std::uint32_t space = PageRequest::text_space | spaces_++; space != own) return space;
  }
}

}  // namespace arcsweep
