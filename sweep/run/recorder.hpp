#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "io/store/writer.hpp"
#include "sweep/plan/agenda.hpp"

namespace arcsweep {

// Takes a run's results to the store: into memory at once, into the journal at each tick, and into the file
// at the end.
class Recorder {
 public:
  struct Failure {
    std::uint32_t point;
    std::string error;
  };

  Recorder(const Plan& plan, StoreWriter& writer)
      : plan_(plan), writer_(writer), changed_(writer.recovered()) {}
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  // Hands the journal what it lacks, so that a run that ends in an exception loses nothing.
  ~Recorder();

  // For each stage of a run: enters the grid in the store, and the agenda's copies.
  void begin(const Agenda& agenda);
  // For the point and its twins.
  void finish(std::uint32_t point, const Result& result);
  void tick();
  // Returns once the journal on disk has every result.
  void sync();
  // Writes the store, unless it would be the same.
  Superseded save();

  // Of the latest agenda's points to run, failed ones included.
  [[nodiscard]] std::size_t finished() const { return finished_; }
  // Of all agendas: their points, and those that have a result.
  [[nodiscard]] std::size_t points() const { return points_.size(); }
  [[nodiscard]] std::size_t done() const { return done_; }
  [[nodiscard]] const std::vector<Failure>& failures() const { return failures_; }
  // Those of the agendas' points that have one, in the store's order.
  [[nodiscard]] std::vector<RowIndex> rows() const;

 private:
  [[nodiscard]] std::optional<RowIndex> row_of(std::uint32_t point) const;
  void put(std::uint32_t point, const Result& result);
  void pass_to_journal();

  const Plan& plan_;
  StoreWriter& writer_;
  GridRecord grid_;
  bool changed_;
  std::vector<std::uint32_t> points_;
  std::multimap<std::uint32_t, std::uint32_t> twins_;
  std::size_t done_ = 0;
  std::vector<RowIndex> not_in_journal_;
  std::size_t finished_ = 0;
  std::vector<Failure> failures_;
};

}  // namespace arcsweep
