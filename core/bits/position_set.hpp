#pragma once

#include <arcsweep/position_set.hpp>
#include <arcsweep/recency_cursor.hpp>

#include "core/trace.hpp"

// The public header needs these too, but keeps their names from its users.
namespace arcsweep {

using detail::Bits;
using detail::Complement;
using detail::first_bits;
using detail::PositionSet;
using detail::RecencyCursor;
using detail::window_length;

}  // namespace arcsweep
