// The folder of compiled policies. A library is named by all that went into it. Beside it, the list of what
// its source included spares later runs the preprocessor: if any of those files has changed, so has the name.

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iterator>
#include <optional>
#include <thread>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "io/atomic_file.hpp"
#include "io/digest.hpp"
#include "io/file_lock.hpp"
#include "io/own_policy/compiler.hpp"

namespace arcsweep {
namespace {

std::optional<std::string> text_of_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  std::ifstream file(path, std::ios::binary);
  if (!file) return std::nullopt;
  return std::string(std::istreambuf_iterator<char>(file), {});
}

std::string hash_of_text(std::string_view text) {
  Digest digest;
  digest.add(text);
  return digest.hex();
}

class PolicyBuilder {
 public:
  PolicyBuilder(const std::filesystem::path& source, const std::filesystem::path& folder, PolicyBuild build)
      : source_(source), folder_(absolute(folder) / "policies"), compiler_(folder_, build) {
    const std::optional<std::string> text = text_of_file(source);
    if (!text) {
      throw InputError({source.string()},
                       exists(source) ? "cannot read this as a file" : "there is no such file",
                       "Give the path of a policy's C++ file; in a grid, it is relative to the grid.");
    }
    list_path_ = folder_ / (name_for(*text) + ".includes");
  }

  [[nodiscard]] std::optional<PolicySource> find() const {
    std::ifstream list(list_path_);
    if (!list) return std::nullopt;
    std::vector<std::string> includes;
    for (std::string name; std::getline(list, name);) includes.push_back(name);
    std::optional<PolicySource> found = read(includes);
    if (!found || exists(std::filesystem::path(found->library))) return found;
    if (compiler_.found()) return std::nullopt;
    // A compute node may have no compiler, and takes what that of the login node made.
    const std::string start = name_for(found->text);
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      if (entry.path().extension() != ".so" || !entry.path().filename().native().starts_with(start)) continue;
      found->library = entry.path();
      return found;
    }
    return std::nullopt;
  }

  PolicySource make(const std::function<void(const std::string&)>& notify) const {
    const std::vector<std::string> includes = compiler_.includes(source_);
    const std::optional<PolicySource> made = read(includes);
    if (!made) refuse_edit();
    std::string list;
    for (const std::string& name : includes) list += name + '\n';
    write_cached_text(list_path_, list);

    while (!exists(std::filesystem::path(made->library))) {
      const FileLock lock(made->library);
      if (!lock.taken()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      } else if (!exists(std::filesystem::path(made->library))) {
        compile(*made, includes, notify);
      }
    }
    return *made;
  }

 private:
  [[nodiscard]] std::string name_for(const std::string& text) const {
    return fmt::format("{:.64}-{:.24}", source_.stem().string(), hash_of_text(compiler_.recipe() + text));
  }

  // Nothing if one of the files is gone.
  [[nodiscard]] std::optional<PolicySource> read(const std::vector<std::string>& includes) const {
    std::optional<std::string> text = text_of_file(source_);
    if (!text) return std::nullopt;
    for (const std::filesystem::path name : includes) {
      const std::optional<std::string> more = text_of_file(source_.parent_path() / name);
      if (!more) return std::nullopt;
      *text += fmt::format("\n// ---- included: {}\n{}", name.filename().string(), *more);
    }
    return PolicySource{source_, *text, hash_of_text(*text),
                        folder_ / fmt::format("{}-{:.8}.so", name_for(*text), compiler_.identity())};
  }

  void compile(const PolicySource& made, const std::vector<std::string>& includes,
               const std::function<void(const std::string&)>& notify) const {
    if (notify) notify("Compiling " + made.path);
    AtomicFile library(made.library);
    const std::string warnings = compiler_.compile(source_, library.draft());
    // Otherwise one text's results would be stored under another's hash.
    if (const auto after = read(includes); !after || after->hash != made.hash) refuse_edit();
    library.commit();
    if (notify && !warnings.empty()) notify(warnings);
  }

  [[noreturn]] void refuse_edit() const {
    throw InputError({source_.string()}, "this file, or one that it includes, changed while it was compiled",
                     "Run the command again.");
  }

  std::filesystem::path source_;
  std::filesystem::path folder_;
  PolicyCompiler compiler_;
  std::filesystem::path list_path_;
};

}  // namespace

PolicySource build_policy(const std::filesystem::path& source, const std::filesystem::path& folder,
                          PolicyBuild build, const std::function<void(const std::string&)>& notify) {
  const PolicyBuilder builder(source, folder, build);
  std::optional<PolicySource> found = builder.find();
  return found ? std::move(*found) : builder.make(notify);
}

}  // namespace arcsweep
