#pragma once

#include <string>
#include <vector>

namespace arcsweep {

// The words after the command's name. A command returns its exit status, or throws.
using Arguments = std::vector<std::string>;

int run_command(const Arguments& arguments);
int import_command(const Arguments& arguments);
int info_command(const Arguments& arguments);
int show_command(const Arguments& arguments);
int policies_command(const Arguments& arguments);
int submit_command(const Arguments& arguments);
int merge_command(const Arguments& arguments);
int check_policy_command(const Arguments& arguments);

}  // namespace arcsweep
