#include "sweep/view/interval.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include <boost/math/distributions/students_t.hpp>

namespace arcsweep {

MeanInterval mean_interval(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  if (values.size() < 2) return {mean, std::numeric_limits<double>::quiet_NaN()};
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  // With long doubles, Boost's tables are set up as the program starts, which fails under Valgrind.
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const double t = quantile(boost::math::students_t_distribution<double, InDoubles>(count - 1), 0.975);
  return {mean, t * std::sqrt(squares / (count - 1) / count)};
}

}  // namespace arcsweep
