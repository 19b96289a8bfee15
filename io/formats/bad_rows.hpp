#pragma once

#include "io/formats/table.hpp"

namespace arcsweep {

// The error of the latest line, with the remedies that the rows around it bear out. It reads on in `lines`.
InputError with_advice(const InputError& error, std::string_view line, Lines& lines,
                       const TableFormat& table);

}  // namespace arcsweep
