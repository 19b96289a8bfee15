#include "io/formats/foreign.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>

#include <arcsweep/errors.hpp>
#include <fmt/format.h>

#include "core/base/text.hpp"
#include "io/input/encoding.hpp"

namespace arcsweep {
namespace {

using namespace std::string_view_literals;

struct Foreign {
  std::string_view signature;
  std::string_view kind;
  std::string_view way_in;
  bool text = false;
};

constexpr std::string_view unpack_first =
    "Unpack it first. Files in gzip, bzip2, xz, zstd, lz4, zip and tar need not be.";
constexpr std::string_view save_as_csv = "Save its table as CSV, with a header, and import that.";
constexpr std::string_view run_blkparse =
    "Have blkparse merge the files of all processors, in their folder: blkparse -i {} -o trace.txt. Import "
    "that.";
constexpr std::string_view download_again = "Download the trace itself.";

constexpr std::array<Foreign, 22> foreign_files{{
    {"PAR1", "a Parquet file",
     "Convert it in Python, and import the CSV: pandas.read_parquet(FILE).to_csv(\"trace.csv\", "
     "index=False)"},
    {"ARROW1", "an Arrow or Feather file",
     "Convert it in Python, and import the CSV: pandas.read_feather(FILE).to_csv(\"trace.csv\", "
     "index=False)"},
    {"\x93NUMPY", "a NumPy array",
     "Convert it in Python, and import the result: h5py.File(\"keys.h5\", \"w\")[\"key\"] = "
     "numpy.load(FILE)"},
    {"SQLite format 3\0"sv, "an SQLite database",
     "Export its table, and import the CSV: sqlite3 -csv -header FILE \"select * from TABLE_NAME\" > "
     "trace.csv"},
    {"ORC", "an ORC file", save_as_csv},
    {"Obj\1", "an Avro file", save_as_csv},
    {"\x80\x04\x95", "a Python pickle", save_as_csv},
    {"\x80\x05\x95", "a Python pickle", save_as_csv},
    {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an Excel workbook or another Office file", save_as_csv},
    {"\x07tae", "the binary output of blktrace", run_blkparse},
    {"eat\x07", "the binary output of blktrace", run_blkparse},
    {"7z\xbc\xaf\x27\x1c", "a 7z archive", unpack_first},
    {"Rar!\x1a\x07", "a RAR archive", unpack_first},
    {"LZIP\1", "an lzip file", unpack_first},
    {"\x89LZO\0"sv, "an lzop file", unpack_first},
    {"\xff\x06\0\0sNaPpY"sv, "a Snappy file", unpack_first},
    {"\x02\x21\x4c\x18", "in lz4's legacy format, which cannot show that it is whole",
     "Unpack it first, with lz4 -d."},
    {"\x1f\x9d", "a .Z file of compress", "Unpack it first, with gzip -d."},
    {"version https://git-lfs", "a pointer of Git LFS, in place of the file", download_again, true},
    {"<!doctype html", "a web page", download_again, true},
    {"<html", "a web page", download_again, true},
    {"<?xml", "an XML document, such as a server's error", download_again, true},
}};

// "sda" of "sda.blktrace.0", if a shell would leave it as it is.
std::string traced_device(const std::string& file) {
  const std::string name = std::filesystem::path(file).filename().string();
  const std::string device = name.substr(0, name.find(".blktrace."));
  const bool safe = std::ranges::all_of(device, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
  });
  return safe && device != name ? device : "DEVICE";
}

}  // namespace

void refuse_foreign(const std::string& file, std::string_view head, bool bare_keys) {
  const std::string lower = lower_case(head.substr(0, 32));
  for (const Foreign& foreign : foreign_files) {
    const bool found = foreign.text ? lower.starts_with(foreign.signature)
                                    : head.starts_with(foreign.signature) && !is_text(head);
    if (!found || (bare_keys && foreign.signature.size() < 4)) continue;
    throw InputError({file}, fmt::format("it is {}", foreign.kind),
                     foreign.way_in == run_blkparse ? fmt::format(run_blkparse, traced_device(file))
                                                    : std::string(foreign.way_in));
  }
}

}  // namespace arcsweep
