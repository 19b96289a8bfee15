// zfs-arc as docs/zfs.md states it, with every list scanned and every sum taken afresh.
#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include "tests/models/model.hpp"

namespace model {
namespace {

struct ZfsBlock {
  Key key = 0;
  double size = 0;
  std::int64_t stamp = 0;
  std::int64_t last_access = 0;
};
using ZfsList = std::vector<ZfsBlock>;  // From the tail to the head.

double bytes_in(const ZfsList& list) {
  double sum = 0;
  for (const ZfsBlock& block : list) sum += block.size;
  return sum;
}

bool has_block(const ZfsList& list, Key key) { return std::ranges::count(list, key, &ZfsBlock::key) != 0; }

ZfsBlock take_block(ZfsList& list, Key key) {
  const auto found = std::ranges::find(list, key, &ZfsBlock::key);
  const ZfsBlock block = *found;
  list.erase(found);
  return block;
}

// Knows the points "30%" and "100", and the sizes "c", "c/2" and "5000B".
std::multimap<std::size_t, double> read_resizes(const Config& config) {
  std::multimap<std::size_t, double> resizes;
  std::istringstream text(config.texts.at("resize") == "none" ? "" : config.texts.at("resize"));
  for (std::string point, size; std::getline(text, point, ':') && std::getline(text, size, ',');) {
    const std::size_t at =
        point.back() == '%' ? std::stoul(point) * config.trace->size() / 100 : std::stoul(point);
    const std::uint64_t divisor = size.starts_with("c/") ? std::stoul(size.substr(2)) : 1;
    resizes.emplace(at, size.back() == 'B' ? std::stoul(size) : config.c_bytes / divisor);
  }
  return resizes;
}

class ZfsArc : public Model {
 public:
  explicit ZfsArc(const Config& config)
      : config_(config),
        old_(config.texts.at("version") == "2.1"),
        resizes_(read_resizes(config)),
        c_(static_cast<double>(config.c_bytes)),
        p_(c_ / 2),
        next_feed_(duration("feed_interval")) {
    for (const char* name : {"mru_hits", "mfu_hits", "mru_ghost_hits", "mfu_ghost_hits", "l2_hits",
                             "l2_bytes_written", "lock_skips", "lock_bypasses", "late_accesses"}) {
      counts_[name] = 0;
    }
  }

  Step access(const Request& request) override {
    if (request.time_ns < now_) ++counts_["late_accesses"];
    now_ = std::max(now_, request.time_ns);
    if (number("l2_size") > 0) feed();
    Step step;
    for (const auto& [at, size] : resizes_) {
      if (at == position_) resize(size, step);
    }
    ++position_;
    if (request.write) drop_copy(request.key);
    step.outcome = resident(request.key) ? hit(request.key) : miss(request, step);
    trim_ghosts();
    return step;
  }

  [[nodiscard]] std::map<std::string, std::int64_t> extras() const override {
    auto counts = counts_;
    counts["l2_header_bytes"] = std::llround(headers());
    return counts;
  }

  [[nodiscard]] std::optional<double> target() const override {
    return mru_target(std::max(0.0, c_ - headers())) /
           (static_cast<double>(config_.c_bytes) / static_cast<double>(config_.c));
  }

 private:
  struct Extent {
    Key key;
    double size;
    bool valid;
  };

  [[nodiscard]] double number(const char* name) const { return config_.numbers.at(name); }
  [[nodiscard]] std::int64_t duration(const char* name) const { return std::llround(number(name) * 1e9); }
  [[nodiscard]] bool resident(Key key) const { return has_block(mru_, key) || has_block(mfu_, key); }
  [[nodiscard]] double held() const { return bytes_in(mru_) + bytes_in(mfu_); }
  [[nodiscard]] double mru_target(double room) const { return old_ ? p_ : share_ * room; }
  [[nodiscard]] bool locked(const ZfsBlock& block) const { return now_ - block.last_access < hold_; }

  [[nodiscard]] double headers() const {
    auto only_in_l2 = static_cast<double>(in_l2_.size());
    for (const ZfsList* list : {&mru_, &mfu_}) {
      for (const ZfsBlock& block : *list) only_in_l2 -= in_l2_.contains(block.key) ? 1 : 0;
    }
    return only_in_l2 * number("header_bytes");
  }

  [[nodiscard]] double unlocked() const {
    double sum = 0;
    for (const ZfsList* list : {&mru_, &mfu_}) {
      for (const ZfsBlock& block : *list) sum += locked(block) ? 0 : block.size;
    }
    return sum;
  }

  Outcome hit(Key key) {
    const bool in_mru = has_block(mru_, key);
    ++counts_[in_mru ? "mru_hits" : "mfu_hits"];
    ZfsBlock block = take_block(in_mru ? mru_ : mfu_, key);
    block.last_access = now_;
    (in_mru && now_ - block.stamp <= duration("min_time") ? mru_ : mfu_).push_back(block);
    return Outcome::hit;
  }

  Outcome miss(const Request& request, Step& step) {
    const double size = std::max(1.0, static_cast<double>(request.size_bytes));
    const bool copied = in_l2_.contains(request.key);
    if (copied) ++counts_["l2_hits"];
    const double room = c_ - headers() + (copied ? number("header_bytes") : 0);
    if (size > room) return Outcome::bypass;
    if (held() + size - room > unlocked()) {
      ++counts_["lock_bypasses"];
      return Outcome::bypass;
    }
    const bool ghost = take_ghost(request.key);
    if (held() + size > room && !old_) move_share();
    while (held() + size > room) evict_one(room, step);
    (ghost ? mfu_ : mru_).push_back({request.key, size, now_, now_});
    return Outcome::insertion;
  }

  bool take_ghost(Key key) {
    const double mru_ghosts = bytes_in(mru_ghost_);
    const double mfu_ghosts = bytes_in(mfu_ghost_);
    if (has_block(mru_ghost_, key)) {
      ++counts_["mru_ghost_hits"];
      const double size = take_block(mru_ghost_, key).size;
      p_ = std::min(15 * c_ / 16, p_ + size * std::max(1.0, std::floor(mfu_ghosts / mru_ghosts)));
      up_ += size;
      return true;
    }
    if (!has_block(mfu_ghost_, key)) return false;
    ++counts_["mfu_ghost_hits"];
    const double size = take_block(mfu_ghost_, key).size;
    p_ = std::max(c_ / 16, p_ - size * std::max(1.0, std::floor(mru_ghosts / mfu_ghosts)));
    down_ += size;
    return true;
  }

  void move_share() {
    const double total = std::floor(bytes_in(mru_) / 2) + std::floor(bytes_in(mfu_) / 2);
    const bool slow = config_.texts.at("version") == "2.2.8";
    if (total >= (slow ? 32 : 8)) {
      if (up_ + down_ >= std::floor(total / (slow ? 16 : 4))) {
        const double scale = std::floor((up_ + down_) / std::floor(total / (slow ? 32 : 8)));
        up_ = std::floor(up_ / scale);
        down_ = std::floor(down_ / scale);
      }
      const double rest = 1 - share_;
      if (share_ >= 4 * rest) up_ = std::floor(up_ / std::floor(share_ / (2 * rest)));
      if (rest >= 4 * share_) down_ = std::floor(down_ / std::floor(rest / (2 * share_)));
      share_ = std::min(1.0, std::max(0.0, share_ + (up_ - down_) / total));
    }
    up_ = down_ = 0;
  }

  void evict_one(double room, Step& step) {
    const bool mru_first = bytes_in(mru_) > mru_target(room);
    bool passed_over = false;
    for (const bool from_mru : {mru_first, !mru_first}) {
      ZfsList& list = from_mru ? mru_ : mfu_;
      for (const ZfsBlock& block : list) {
        if (locked(block)) {
          passed_over = true;
          continue;
        }
        if (passed_over) ++counts_["lock_skips"];
        step.evicted.push_back(block.key);
        (from_mru ? mru_ghost_ : mfu_ghost_).push_back(take_block(list, block.key));
        has_evicted_ = true;
        return;
      }
    }
  }

  void trim_ghosts() {
    const auto trim = [](ZfsList& ghosts, double limit) {
      while (!ghosts.empty() && bytes_in(ghosts) > limit) ghosts.erase(ghosts.begin());
    };
    trim(mru_ghost_, old_ ? c_ - bytes_in(mru_) : bytes_in(mfu_) / 2);
    trim(mfu_ghost_, old_ ? c_ - bytes_in(mru_ghost_) : bytes_in(mru_) / 2);
  }

  void resize(double size, Step& step) {
    c_ = size;
    p_ = std::min(15 * c_ / 16, std::max(c_ / 16, p_));
    const double room = std::max(0.0, c_ - headers());
    while (held() > room && unlocked() > 0) evict_one(room, step);
    trim_ghosts();
  }

  void drop_copy(Key key) {
    in_l2_.erase(key);
    for (Extent& extent : ring_) extent.valid = extent.valid && extent.key != key;
  }

  void feed() {
    const std::int64_t interval = duration("feed_interval");
    double since_last_access = 0;
    while (next_feed_ <= now_) {
      double budget = number("write_max") + (has_evicted_ ? 0 : number("write_boost"));
      if (!old_) budget = std::min(budget, most_in_a_cycle());
      const bool rests = headers() > c_ / 3 || since_last_access >= number("l2_size");
      double written = 0;
      for (const ZfsBlock& block : rests ? ZfsList{} : choose(budget)) {
        write_copy(block);
        written += block.size;
      }
      since_last_access += written;
      if (written == 0) next_feed_ += (now_ - next_feed_) / interval * interval;
      next_feed_ += written > budget / 2 ? std::min(interval, duration("feed_min_interval")) : interval;
    }
  }

  [[nodiscard]] double most_in_a_cycle() const { return std::floor(number("l2_size") / (old_ ? 1 : 4)); }

  [[nodiscard]] ZfsList choose(double budget) const {
    const double deepest =
        number("headroom") == 0 ? HUGE_VAL : number("headroom") * number("headroom_boost") * budget;
    const double largest = std::min(number("write_max"), most_in_a_cycle());
    double left = std::min(budget, most_in_a_cycle());
    ZfsList chosen;
    for (ZfsList list : {mfu_, config_.texts.at("mfu_only") == "true" ? ZfsList{} : mru_}) {
      if (!has_evicted_) std::ranges::reverse(list);
      double depth = 0;
      for (const ZfsBlock& block : list) {
        depth += block.size;
        if (depth > deepest) break;
        if (block.size > largest || in_l2_.contains(block.key)) continue;
        if (block.size > left) return chosen;
        left -= block.size;
        chosen.push_back(block);
      }
    }
    return chosen;
  }

  void write_copy(const ZfsBlock& block) {
    counts_["l2_bytes_written"] += std::llround(block.size);
    in_l2_.insert(block.key);
    ring_.push_back({block.key, block.size, true});
    for (ring_bytes_ += block.size; ring_bytes_ > number("l2_size"); ring_.erase(ring_.begin())) {
      ring_bytes_ -= ring_.front().size;
      if (ring_.front().valid) in_l2_.erase(ring_.front().key);
    }
  }

  Config config_;
  bool old_;
  std::multimap<std::size_t, double> resizes_;
  double c_, p_;
  double share_ = 0.5, up_ = 0, down_ = 0;
  std::int64_t hold_ = duration("hold");
  std::int64_t now_ = 0, next_feed_;
  std::size_t position_ = 0;
  ZfsList mru_, mfu_, mru_ghost_, mfu_ghost_;
  std::vector<Extent> ring_;
  double ring_bytes_ = 0;
  std::set<Key> in_l2_;
  bool has_evicted_ = false;
  std::map<std::string, std::int64_t> counts_;
};

const Registration<ZfsArc> zfs_arc_model("zfs-arc");

}  // namespace
}  // namespace model
