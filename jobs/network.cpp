#include "jobs/network.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <list>
#include <stdexcept>
#include <thread>

#include <mpi.h>

namespace arcsweep {
namespace {

// An answer is late by at most a small share of the silence before it.
constexpr int silence_per_patience = 32;
constexpr std::chrono::microseconds least_patience{500};
constexpr std::chrono::microseconds most_patience{10'000};

// MPI holds the address of the bytes until the request is complete, so a transfer never moves.
struct Transfer {
  Message message;
  MPI_Request request = MPI_REQUEST_NULL;

  bool complete() {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }
};

// Starts to receive the next message, if there is one.
bool probe(std::deque<Transfer>& incoming) {
  int found = 0;
  MPI_Message handle = MPI_MESSAGE_NULL;
  MPI_Status status;
  // Open MPI looks for a match first and reads the wire second, so it takes two calls to see news.
  for (int call = 0; call < 2 && found == 0; ++call) {
    MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &handle, &status);
  }
  if (found == 0) return false;
  int length = 0;
  MPI_Get_count(&status, MPI_BYTE, &length);
  Transfer& transfer = incoming.emplace_back();
  transfer.message = {static_cast<std::size_t>(status.MPI_SOURCE), static_cast<Subject>(status.MPI_TAG),
                      std::string(static_cast<std::size_t>(length), '\0')};
  MPI_Imrecv(transfer.message.bytes.data(), length, MPI_BYTE, &handle, &transfer.request);
  return true;
}

}  // namespace

struct Network::Transfers {
  std::list<Transfer> outgoing;
  std::deque<Transfer> incoming;
};

// An error in MPI ends the whole job, by its default handler; the journal has what was finished.
Network::Network() : transfers_(std::make_unique<Transfers>()) {
  int number = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &number);
  MPI_Comm_rank(MPI_COMM_WORLD, &number);
  rank_ = static_cast<std::size_t>(number);
  MPI_Comm_size(MPI_COMM_WORLD, &number);
  ranks_ = static_cast<std::size_t>(number);
  last_traffic_ = std::chrono::steady_clock::now();
}

Network::~Network() {
  for (retire_sends(); !transfers_->outgoing.empty(); retire_sends())
    std::this_thread::sleep_for(least_patience);
  MPI_Finalize();
}

void Network::gather_bytes(const void* own, void* all, int bytes) {
  MPI_Gather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
}

void Network::scatter_bytes(const void* all, void* own, int bytes) {
  MPI_Scatter(all, bytes, MPI_BYTE, own, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
}

void Network::send(std::size_t rank, Subject subject, std::string bytes) {
  if (bytes.size() > std::numeric_limits<int>::max()) {
    throw std::length_error("results of over 2 GiB cannot be sent at once: ask for a shorter timeline");
  }
  Transfer& transfer = transfers_->outgoing.emplace_back();
  transfer.message.bytes = std::move(bytes);
  MPI_Isend(transfer.message.bytes.data(), static_cast<int>(transfer.message.bytes.size()), MPI_BYTE,
            static_cast<int>(rank), static_cast<int>(subject), MPI_COMM_WORLD, &transfer.request);
  last_traffic_ = std::chrono::steady_clock::now();
}

std::optional<Message> Network::receive() {
  std::deque<Transfer>& incoming = transfers_->incoming;
  while (incoming.empty() || !incoming.front().complete()) {
    if (probe(incoming)) continue;
    retire_sends();
    return std::nullopt;
  }
  Message message = std::move(incoming.front().message);
  incoming.pop_front();
  last_traffic_ = std::chrono::steady_clock::now();
  return message;
}

std::chrono::microseconds Network::patience() const {
  // A long message moves only while both of its ranks poll.
  if (!transfers_->incoming.empty()) return least_patience;
  const auto silence =
      std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::steady_clock::now() - last_traffic_);
  return std::clamp(silence / silence_per_patience, least_patience, most_patience);
}

void Network::retire_sends() {
  transfers_->outgoing.remove_if([](Transfer& transfer) { return transfer.complete(); });
}

}  // namespace arcsweep
