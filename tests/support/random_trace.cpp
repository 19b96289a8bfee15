#include "tests/support/random_trace.hpp"

#include <algorithm>
#include <array>

#include <arcsweep/random.hpp>

namespace arcsweep::testing {
namespace {

class TraceWeaver {
 public:
  TraceWeaver(std::uint64_t seed, const TraceOptions& options)
      : random_(seed), options_(options), c_(options.size), unseen_(4 * c_ + 2 * longest_request) {}

  std::vector<model::Request> weave() {
    constexpr std::array phases{&TraceWeaver::hot_set, &TraceWeaver::hot_set, &TraceWeaver::skewed,
                                &TraceWeaver::revisit, &TraceWeaver::revisit, &TraceWeaver::loop,
                                &TraceWeaver::scan,    &TraceWeaver::overlap};
    while (requests_.size() < options_.accesses) {
      // Long enough for a few windows of c accesses, yet a trace has several.
      const std::uint64_t length = 1 + random_.below(std::min(6 * c_ + 40, options_.accesses / 3 + 1));
      phase_end_ = std::min<std::uint64_t>(requests_.size() + length, options_.accesses);
      write_share_ = options_.writes ? pick({0.0, 0.1, 0.5, 1.0}) : 0;
      stride_ = options_.runs ? pick<std::uint64_t>({1, 4, 16, c_ / 2 + 1}) : 1;
      pace_ns_ = pick<std::int64_t>({0, 1'000'000, 1'000'000, 31'000'000, 200'000'000});
      (this->*phases[random_.below(phases.size())])();
    }
    return std::move(requests_);
  }

 private:
  static constexpr std::uint64_t longest_request = 700;

  template <class T>
  T pick(std::initializer_list<T> values) {
    return values.begin()[random_.below(values.size())];
  }
  [[nodiscard]] bool in_phase() const { return requests_.size() < phase_end_; }
  std::uint64_t run_length() { return 1 + random_.below(stride_); }

  void hot_set() {
    const model::Key first = random_.below(2 * c_);
    const std::uint64_t pages = pick({c_ / 4 + 1, c_, c_ + 1, 2 * c_, 3 * c_ + 1});
    while (in_phase()) {
      const model::Key key = first + random_.below(pages);
      request(key, run_length());
    }
  }

  void skewed() {
    while (in_phase()) {
      const model::Key key = random_.below(1 + random_.below(4 * c_));
      request(key, run_length());
    }
  }

  // Returns to what was seen a little while ago, which is where the ghosts are.
  void revisit() {
    while (in_phase()) {
      if (requests_.empty() || random_.below(3) == 0) {
        request_unseen(run_length());
      } else {
        const std::uint64_t age = random_.below(std::min<std::uint64_t>(requests_.size(), 3 * c_));
        request(requests_[requests_.size() - 1 - age].key, run_length());
      }
    }
  }

  void loop() {
    const model::Key first = random_.below(2 * c_);
    const std::uint64_t pages = pick({c_ / 2 + 1, std::max<std::uint64_t>(1, c_ - 1), c_, c_ + 1, 2 * c_});
    while (in_phase()) request(first, pages);
  }

  void scan() {
    while (in_phase()) request_unseen(pick({run_length(), c_ + 1}));
  }

  void overlap() {
    const std::uint64_t longest = options_.runs ? pick({2 * c_, std::uint64_t{130}, longest_request}) : c_;
    phase_end_ =
        std::min(std::max<std::uint64_t>(phase_end_, requests_.size() + 2 * longest), options_.accesses);
    while (in_phase()) {
      const model::Key key = random_.below(longest);
      const std::uint64_t pages = 1 + random_.below(longest);
      request(key, pages);
      // Read again before other runs have cut it up.
      if (random_.below(2) == 0) request(key + random_.below(pages / 4 + 1), pages);
    }
  }

  void request_unseen(std::uint64_t pages) {
    request(unseen_, pages);
    unseen_ += pages;
  }

  void request(model::Key first, std::uint64_t pages) {
    bool write = false;
    for (std::uint64_t k = 0; k < pages && in_phase(); ++k) {
      if (k == 0 || !options_.runs) {
        write = random_.fraction() < write_share_;
        advance_time();
      }
      // Going down through the pages makes no runs.
      const model::Key key = options_.runs ? first + k : first + pages - 1 - k;
      requests_.push_back({key, write, priority_of(key), size_of(key), options_.fields.times ? now_ns_ : 0});
    }
  }

  void advance_time() {
    constexpr std::int64_t day_ns = 86'400'000'000'000;
    const std::uint64_t luck = random_.below(400);
    if (luck == 0) now_ns_ += 3 * day_ns;
    now_ns_ += pace_ns_ * (luck < 10 ? -3 : static_cast<std::int64_t>(luck % 3));
  }

  // Neighbours mostly agree, here and in their sizes, so that runs survive.
  [[nodiscard]] unsigned priority_of(model::Key key) const {
    return options_.fields.priorities ? static_cast<unsigned>(Random(key / 3).below(options_.priorities)) : 0;
  }

  std::uint64_t size_of(model::Key key) {
    if (!options_.fields.sizes) return default_access_bytes;
    constexpr std::array<std::uint64_t, 8> sizes{1, 512, 512, 1000, 4096, 4096, 8192, 20'000};
    const std::uint64_t version = key % 16 == 5 && !options_.steady_sizes ? random_.below(2) : 0;
    return options_.size_factor * sizes[Random(~(key / 4) - version).below(sizes.size())];
  }

  Random random_;
  TraceOptions options_;
  std::uint64_t c_;
  model::Key unseen_;
  std::vector<model::Request> requests_;
  std::uint64_t phase_end_ = 0;
  std::uint64_t stride_ = 1;
  double write_share_ = 0;
  std::int64_t pace_ns_ = 0;
  std::int64_t now_ns_ = 0;
};

}  // namespace

std::vector<model::Request> random_requests(std::uint64_t seed, const TraceOptions& options) {
  return TraceWeaver(seed, options).weave();
}

}  // namespace arcsweep::testing
