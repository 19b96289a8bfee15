#include "core/policies/arc/arc_parameters.hpp"

namespace arcsweep {

std::vector<Parameter> arc_parameters() {
  return {
      {"p_init", Kind::amount, "0", "First value of p, the target size of T1; clamped to p_max"},
      {"p_max", Kind::amount, "c", "Upper bound of p", "0", "2c"},
      {.name = "l1_max",
       .kind = Kind::pages,
       .fallback = "p_max",
       .meaning = "Upper bound of T1 + B1; set it to c to bound p alone",
       .least = "1",
       .most = "2c",
       .derive = [](const Settings& earlier, const Scale&) -> Value {
         return std::max(1.0, std::floor(earlier.number("p_max")));
       }},
      {.name = "delta",
       .kind = Kind::text,
       .fallback = "origin",
       .meaning = "Step of p: origin, integer, const, log, exp, or a formula over d, c, p, t1, t2, b1 and b2",
       .normalise = StepFunction::normalise}};
}

void clamp_p_init(Settings& settings) {
  settings.set("p_init", std::min(settings.number("p_init"), settings.number("p_max")));
}

ArcLimits::ArcLimits(const Settings& settings, std::uint64_t size)
    : c(static_cast<std::int64_t>(size)), l1_max(c) {
  if (settings.has("p")) {
    p_init = p_max = settings.number("p");
    return;
  }
  l1_max = static_cast<std::int64_t>(settings.whole("l1_max"));
  p_max = settings.number("p_max");
  p_init = std::min(settings.number("p_init"), p_max);
  delta = StepFunction(settings.text("delta"), size);
}

}  // namespace arcsweep
