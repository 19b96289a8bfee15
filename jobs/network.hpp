#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "jobs/messages.hpp"

namespace arcsweep {

struct Message {
  std::size_t sender = 0;
  Subject subject = Subject::report;
  std::string bytes;
};

// MPI, from its start to its end, for the main thread alone. A blocking MPI call spins on a core that could
// be replaying, so after start-up nothing here blocks: callers poll, and sleep for patience() in between.
class Network {
 public:
  Network();
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  // Every message must have been received by its rank, or be about to.
  ~Network();

  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] std::size_t ranks() const { return ranks_; }

  // For start-up, by all ranks at once. Rank 0 gets everyone's value, the others nothing.
  template <class Plain>
  std::vector<Plain> gather(const Plain& own) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    std::vector<Plain> all(rank_ == 0 ? ranks_ : 0);
    gather_bytes(&own, all.data(), sizeof own);
    return all;
  }
  // The reverse.
  template <class Plain>
  Plain scatter(const std::vector<Plain>& all) {
    static_assert(std::is_trivially_copyable_v<Plain>);
    Plain own;
    scatter_bytes(all.data(), &own, sizeof own);
    return own;
  }

  // Messages from one rank to another arrive in order.
  void send(std::size_t rank, Subject subject, std::string bytes = {});
  std::optional<Message> receive();

  // How long to sleep before polling again: the longer the silence, the longer.
  [[nodiscard]] std::chrono::microseconds patience() const;

 private:
  struct Transfers;

  static void gather_bytes(const void* own, void* all, int bytes);
  static void scatter_bytes(const void* all, void* own, int bytes);
  void retire_sends();

  std::size_t rank_ = 0;
  std::size_t ranks_ = 1;
  std::unique_ptr<Transfers> transfers_;
  std::chrono::steady_clock::time_point last_traffic_;
};

}  // namespace arcsweep
