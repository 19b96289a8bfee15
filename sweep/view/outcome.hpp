#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "io/store/store.hpp"
#include "sweep/view/interval.hpp"

namespace arcsweep {

// A number of each row; NaN where a row has none.
using RowNumber = std::function<double(RowIndex)>;

RowNumber column_number(const Table& table, std::string_view name);

// What a table shows in one line: an exact row, or the estimates of one point from all its seeds.
struct Outcome {
  RowIndex row = 0;
  std::vector<RowIndex> other_seeds;

  // Over the seeds.
  [[nodiscard]] MeanInterval of(const RowNumber& number) const;
};

// In the order of their first rows.
std::vector<Outcome> join_seeds(const Store& store, std::span<const RowIndex> rows);

// What the outcome's figure is a bound on, if anything. MIN is none where sizes count.
bool bounds(const Table& table, RowIndex row, Measure measure);

enum class Form : std::uint8_t { percent, count, decimal };

// "38.93%", or for an estimate "~38.93%" and from several seeds "~38.93% ± 0.12". Empty if there is none.
std::string figure_text(const Store& store, const Outcome& outcome, const RowNumber& number, Form form);
std::string number_text(double number, Form form);
// Likewise, but percentage points have no sign.
std::string difference_text(double difference, Form form);

// "1% of keys", "1% of keys, 5 seeds"; empty for an exact row.
std::string sample_text(const Store& store, const Outcome& outcome);
std::string size_text(const Store& store, RowIndex row);

}  // namespace arcsweep
