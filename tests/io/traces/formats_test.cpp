#include "tests/io/traces/importing.hpp"

namespace arcsweep::testing {
namespace {

using Formats = Importing;
using ::testing::HasSubstr;
using namespace std::string_literals;

// Fields are separated by `~`, for each spelling to replace.
struct TextSample {
  std::string format;
  std::string settings;  // Needed to read it.
  std::string separator;
  std::string header;
  std::string rows;
  std::string accesses;
};

const std::vector<TextSample> text_samples{
    {"arc", "", " ", "start~count~ignored~request", "7~2~0~0\n8~0~0~1\n8~2~9~2\n", "7 8 8 9"},
    {"keys", "", "", "key", "0\n18446744073709551615\n*\n0\n", "0 18446744073709551615 0"},
    {"msr", "", ",", "Timestamp~Hostname~DiskNumber~Type~Offset~Size~ResponseTime",
     "128166372000000001~web~1~Read~4095~2~5\n128166372000000011~web~0~Write~4096~512~5\n"
     "128166372000000021~web~0~Read~0~0~5\n128166372000000031~web~1~Read~4096~4096~5\n",
     "a@0 b@0 1w@1 b@3"},
    {"csv", "columns=offset=3,length=4,op=2,time=1 offset_unit=512 time_unit=ms", ",", "at~kind~lba~bytes",
     "1.5~R~8~4097\n2~W~16~1\n", "1@0 2@0 2w@500"},
    {"csv", "columns=key=2,size=3,priority=1", ",", "class~name~bytes", "1~5~3221225472\n0~6~0\n",
     "5/3221225472!1 6/0!0"},
    {"csv", "columns=key=1", ",", "who~bytes", "5~10\n6~10\n5~10\n", "5 6 5"},
    {"fiu", "", " ", "time~pid~process~lba~size~op~major~minor~md5",
     "1000~7~my~editor~16~8~W~6~0~abc\n3000~7~sh~8~16~R~6~0~abc\n", "2w@0 1@2 2@2"},
    {"spc", "", ",", "ASU~LBA~Size~Opcode~Timestamp", "0~8~4096~r~0.000001\n1~8~512~W~0.25~extra\n",
     "1@0 aw@249999"},
    {"systor", "", ",", "Timestamp~Response~IOType~LUN~Offset~Size",
     "1455000000.000001~0.1~R~2~8192~4096\n1455000000.000003~0.1~W~2~0~1\n", "2@0 0w@2"},
    {"alibaba", "", ",", "device_id~opcode~offset~length~timestamp",
     "3~R~4096~4096~1577808000000626\n3~W~0~1~1577808000000630\n", "1@0 0w@4"},
    {"tencent", "format=tencent", ",", "Timestamp~Offset~Size~IOType~VolumeID",
     "1538323200~8~8~1~1063\n1538323201~0~1~0~1063\n", "1w@0 0@1000000"},
    {"ibm-object-store", "", " ", "time~request~object~size~first~last",
     "5~REST.PUT.OBJECT~00000000000000ff~5000000000\n6~REST.HEAD.OBJECT~0000000000000001~9\n"
     "7~REST.GET.OBJECT~00000000000000ff~5000000000~0~9\n",
     "255w/5000000000@0 255/5000000000@2000"},
    {"jedi", "format=jedi", ",", "time~id~size", "1~4~2\n2~4~3\n", "4/2000@0 4/3000@1000000"},
    {"twitter", "", ",", "timestamp~key~key_size~value_size~client~operation~ttl",
     "0~q:x~3~10~1~get~0\n1~q:y~3~0~1~gets~0\n1~q:x~3~7~2~set~60\n", "a/13@0 b/3@1000000 aw/10@1000000"},
    {"ms-etw", "", ",",
     "BeginHeader\nDiskRead~TimeStamp~Process~ThreadID~IrpPtr~ByteOffset~IOSize~ElapsedTime~"
     "DiskNum\nEndHeader",
     "DiskReadInit~9~a.exe~1~0xff\nDiskRead~10~a.exe~1~0xff~0x1000~0x1001~3~0\nDiskWrite~12~a.exe~1~0xff~"
     "0x0a000~0x200~3~0\n",
     "1@0 2@0 10w@2"},
};

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string around_fields(const std::string& rows, const std::string& left, const std::string& right) {
  const std::string text =
      left + replaced(replaced(rows, "~", right + "~" + left), "\n", right + "\n" + left);
  return text.substr(0, text.size() - left.size());
}

std::string widened(const std::string& text, const std::string& mark, const std::string& before,
                    const std::string& after) {
  std::string wide = mark;
  for (const char letter : text) wide.append(before).append(1, letter).append(after);
  return wide;
}

std::map<std::string, std::string> spellings_of(const TextSample& sample) {
  const auto joined = [&](const std::string& rows) { return replaced(rows, "~", sample.separator); };
  const std::string clean = joined(sample.rows);
  const std::string header = joined(sample.header) + "\n";
  return {
      {"clean", clean},
      {"byte-order mark", "\xef\xbb\xbf" + clean},
      {"UTF-16 LE", widened(replaced(clean, "\n", "\r\n"), "\xff\xfe", "", "\0"s)},
      {"UTF-16 BE", widened(clean, "\xfe\xff", "\0"s, "")},
      {"UTF-16 without a mark", widened(clean, "", "", "\0"s)},
      {"UTF-32", widened(clean, "\xff\xfe\0\0"s, "", "\0\0\0"s)},
      {"CRLF", replaced(clean, "\n", "\r\n")},
      {"CR", replaced(clean, "\n", "\r")},
      {"no final newline", clean.substr(0, clean.size() - 1)},
      {"end-of-file mark", clean + "\x1a"},
      {"blank lines", "\n" + replaced(clean, "\n", "\n \t\n,,,\n")},
      {"header", header + clean},
      {"title and header", "Captured on day 3, in the lab\n\n" + header + clean},
      {"comments", "# 1 2 3 4\n" + replaced(clean, "\n", "\n  # a note\n")},
      {"lower case", lower_case(header + clean)},
      {"padding", joined(around_fields(sample.rows, "  ", " \t"))},
      {"quotes", joined(around_fields(sample.header + "\n" + sample.rows, "\"", "\""))},
      {"tabs", replaced(sample.rows, "~", "\t")},
      {"semicolons", replaced(sample.rows, "~", ";")},
      {"empty last column", replaced(replaced(sample.rows, "\n", "~\n"), "~", ",")},
      {"megabyte line", std::string(1 << 20, ' ') + clean},
  };
}

TEST_F(Formats, EverySpellingGivesTheSameTrace) {
  for (const TextSample& sample : text_samples) {
    const auto spellings = spellings_of(sample);
    const std::string named = sample.settings + " format=" + sample.format;
    const TraceFile clean = imported(spellings.at("clean"), named);
    EXPECT_EQ(spelled_accesses(clean.trace()), sample.accesses) << sample.format;
    for (const auto& [spelling, text] : spellings) {
      SCOPED_TRACE(sample.format + ", " + spelling);
      ASSERT_EQ(outcome(text, sample.settings), sample.accesses);
      EXPECT_EQ(TraceFile(folder_ / "trace.h5").summary().hash, clean.summary().hash);
    }
  }
}

std::string little_endian(std::initializer_list<std::pair<std::uint64_t, int>> fields) {
  std::string bytes;
  for (const auto& [value, size] : fields) {
    for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
  }
  return bytes;
}

std::string vscsi_v1(std::uint64_t command, std::uint64_t sector, std::uint64_t time) {
  return little_endian({{1, 4}, {4096, 4}, {1, 4}, {command, 2}, {0x100, 2}, {sector, 8}, {time, 8}});
}

std::string vscsi_v2(std::uint64_t command, std::uint64_t sector, std::uint64_t time) {
  return little_endian({{command, 2}, {0x200, 2}, {1, 4}, {4096, 4}, {1, 4}, {sector, 8}, {time, 8}, {7, 8}});
}

std::string oracle_record(std::uint64_t id, std::uint64_t next) {
  return little_endian({{9, 4}, {id, 8}, {70, 4}, {next, 8}});
}

struct ReadCase {
  std::string contents;
  std::string settings;
  std::string expected;
};

const std::string issued = "8,0 0 1 0.000001 7 D W 16 + 8 [a b]\n";
const std::string msr_row = "10,web,0,Read,0,4096,5\n";

TEST_F(Formats, ReadsTheirTraps) {
  const std::vector<ReadCase> cases{
      {"7\n007\n+7\nseven\nSeven\n007\n18446744073709551616\n", "", "7 a b c d a e"},
      {"alpha\n1\n2\n", "", "a 1 2"},
      {"key\nalpha\nkey\n", "", "a b a"},
      {"key\nalpha\n", "header_lines=0", "a b"},
      {"two words\n\"two words\"\n\"#tag\"\n", "format=keys", "a a b"},
      {"ü😀\n\xff\n", "format=keys", "a b"},
      {"0,a,b,3,1,1,get,0\n0,a,c,3,1,1,get,0\n0,\"a,b\",3,1,1,get,0\n", "", "a/4@0 b/4@0 a/4@0"},
      {"Timestamp,Response,IOType,LUN,Offset,Size\n1.0,,,0,0,512\n2.0,,R,0,0,512\n", "", "0@0"},
      {"0;0;512;r;0,5\n0;0;512;r;0,75\n", "", "0@0 0@250000"},
      {"BeginHeader\nDiskRead, TimeStamp, DiskNum, IOSize, ByteOffset\nEndHeader\nDiskRead, 5, 0, 0x10, "
       "0x3000\n",
       "", "3@0"},
      {issued + "CPU0 (8,0):\n Reads Queued: 0, 0KiB\n", "", "2w@0"},
      {issued +
           "8,0 0 2 0.000002 7 Q RA 8 + 8 [a]\n8,0 0 3 0.000003 7 Q FWS [a]\n8,0 0 0 0.000003 0 m N cfq "
           "idle\n" +
           "8,0 0 4 0.000004 7 Q DS 0 + 64 [a]\n8,0 0 5 0.000005 7 Q FWFS 0 + 1 [a]\n" + issued,
       "", "1@0 0w@3"},
      {"Size,Key,Op\n9,x,GET\n9,x,put\n", "", "a/9 aw/9"},
      {"# id,Op Code\n4,7\n4,8\n4,9\n", "columns=key=id,op=op_code write_ops=8 read_ops=7", "4 4w"},
      {"id,n\n4,1\nid,n\n5,1\n", "columns=key=id", "4 5"},
      {"key,size,time\n4,4096.0,1e-05\n4,0x10,2.5e-05\n", "", "4/4096@0 4/16@15"},
      {"1,5;4\n2,5;5\n", "columns=time=1,key=2", "4@0 5@1000000"},
      {"u|1,5\nu|2,5\n", "columns=key=1 separator=comma", "a b"},
      {"Note,Time,Host,Disk,Type,Size,Offset,Response\n,10,web,0,Write,1,8192,5\n", "", "2w@0"},
      {"```\n4\n```\n", "", "4"},
      {"0 3 0 0\n", "page_size=8KiB", "0 1 2"},
      {"18446744073709551615 1 0 0\n0 1 0 0\n", "", "18446744073709551615 0"},
      {msr_row + "10,web,0,Read,0\n" + msr_row, "skip_bad_rows=true", "0@0 0@0"},
      {"\1\0\0\0\2\0\0\0"s, "format=u32le", "1 2"},
      {"\0\0\0\1\0\0\1\0"s, "format=u32be", "1 256"},
      {"\1\0\0\0\2\0\0\0"s, "format=u64le", "8589934593"},
      {"\0\0\0\1\0\0\1\0"s, "format=u64be", "4294967552"},
      {vscsi_v1(0x28, 8, 5) + vscsi_v1(0x35, 0, 6) + vscsi_v1(0x8a, 1, 7), "", "1@0 0w@2 1w@2"},
      {vscsi_v2(0x0a, 8, 5) + vscsi_v2(0xa8, 16, 9), "", "1w@0 2@4"},
      {oracle_record(5, 3) + oracle_record(6, -1) + oracle_record(5, -1), "", "5/70@0 6/70@0 5/70@0"},
  };
  for (const ReadCase& test : cases)
    EXPECT_EQ(outcome(test.contents, test.settings), test.expected) << test.contents;
}

TEST_F(Formats, RefusesWithPlaceAndCause) {
  std::string numbers;
  for (int key = 0; key < 30; ++key) numbers += std::to_string(key) + "\n";
  const std::vector<ReadCase> cases{
      {"", "", "source: it is empty"},
      {"# nothing\n\n", "format=msr", "source: it is empty"},
      {"10,web,0,Read,0,0,5\n", "", "no accesses (rows skipped: 1 zero length)"},
      {"10,web,0,Raed,0,4096,5\n" + msr_row, "", "source:1: the operation \"Raed\""},
      {"0,4096,5\n" + msr_row, "", "source:1: the row has 3 field(s)"},
      {msr_row + "\r\n10,web,0,Read,0,40", "", "source:3: the row has 6 field(s)"},
      {msr_row + "10,web,0,Read,-1,1,5\n", "", "source:2: the offset \"-1\""},
      {msr_row + "10,web,0,Read,1.000,1,5\n", "", "source:2: the offset \"1.000\""},
      {msr_row + "10,web,0,Read,1.5E+11,1,5\n", "", "source:2: the offset \"1.5E+11\" has lost digits"},
      {"1\tRead\t0\t1\n2\tRead\t1,5E+11\t1\n", "", "source:2: the number \"1,5E+11\" has lost digits"},
      {"5\n1.23457E+18\n", "", "source:2: the key \"1.23457E+18\" has lost digits"},
      {msr_row + "10,web,0,Read,0,1152921504606846976,5\n", "",
       "source:2: the length \"1152921504606846976\""},
      {msr_row + "10,web,0,Read,18446744073709551615,2,5\n", "", "source:2: the length"},
      {msr_row + "128166372000000001,web,0,Read,0,1,5\n", "", "source:2: its time is over a century"},
      {"key,size\n1,1152921504606846976\n", "", "source:2: the size"},
      {"1\n" + std::string(17 << 20, '1'), "", "source:2: a line is longer than 16 MiB"},
      {numbers + "\0\0\0\n"s, "", "source:31: the key"},
      {"blocknr\n" + numbers, "", "source:1: \"blocknr\" may be a header or a key"},
      {msr_row + "#VALUE!,web,0,Read,0,1,5\n", "", "source:2: the time \"#VALUE!\""},
      {"5\n#N/A\n", "", "source:2: the key"},
      {"device,offset,size,op,time_s\n0,4096,512,R,1\n", "", "the candidates are spc, time-id-size, csv"},
      {"Time,Host,Disk,Type,Size,Offset,Response\n10,a,b,0,Read,1,0,5\n", "format=msr",
       "source:2: the row is not as wide"},
      {"Timestamp,Hostname,DiskNumber,Type,Size,Offset,Wait\n" + msr_row, "format=msr",
       "source:1: the header has"},
      {msr_row, "format=arc", "source:1: the row has 7 field(s)"},
      {msr_row, "format=keys", "source:1: it holds rows of msr"},
      {msr_row + msr_row, "format=u32le", "source:1: it holds text"},
      {"a title\nand a longer one\n", "format=msr", "source:1: no row of the format msr"},
      {vscsi_v1(0x28, 8, 5), "format=u64le", "it holds records of vscsi"},
      {"1,2,3\n", "", "the candidates are jedi, time-id-size"},
      {"1,2,3,0,5\n", "", "the candidates are tencent, time-id-size"},
      {"1,20,300,0\n2,21,300,0\n", "", "the candidates are arc, time-id-size"},
      {"\1\0\0\0\2\0\0\0"s, "", "u32le, u32be, u64le, u64be"},
      {"\1\0\0\0\2\0\0"s, "format=u32le", "source: record 2, at byte 4: truncated"},
      {vscsi_v1(0x28, 8, 5) + std::string(32, '\0'), "format=vscsi", "record 2, at byte 32: the version"},
      {"id,n\n4,1\n", "columns=key=name", "source:1: the header has no column \"name\""},
      {"id,n\n4,1\n4,5,1\n", "columns=key=id", "source:3: the row has 3 field(s)"},
      {"id,n\n\"4,1\n", "columns=key=id", "source:2: the row"},
      {"u|1,5\nu|2,5\n", "columns=key=1", "source:1: its fields may be separated by"},
      {"key,op\n4,7\n", "", "source:2: the operation \"7\" is not known"},
      {"key,priority\n4,256\n", "", "source:2: the priority"},
      {msr_row, "offset_unit=512", "fixes its own units"},
      {msr_row, "pagesize=1", "Did you mean \"page_size\"?"},
      {msr_row, "format=mrs", "Valid names: access-log, alibaba"},
      {msr_row, "columns=offset=1", "Map either key"},
      {msr_row, "page_size=0", "page_size: \"0\" is not valid"},
  };
  for (const ReadCase& test : cases)
    EXPECT_THAT(outcome(test.contents, test.settings), HasSubstr(test.expected));
}

TEST_F(Formats, CountsEveryRowThatYieldsNoAccess) {
  const TraceFile trace =
      imported("a title\n# note\n\n" + msr_row + "10,web,0,Write,0,1,5\n10,web,1,Read,0,1,5\n" +
                   "10,web,0,Read,0,0,5\nrubbish\n" + msr_row,
               "ops=reads device=web_0 skip_bad_rows=true to_access=1");
  EXPECT_EQ(trace.summary().requests, 1);
  EXPECT_EQ(
      describe_skipped(trace.summary()),
      "1 bad row, 1 blank, 1 comment, 1 header, 1 other device, 1 outside range, 1 write, 1 zero length");
}

TEST_F(Formats, TextKeysAreTheSameInEveryEncoding) {
  const std::string hash = imported("ü😀\n", "format=keys").summary().hash;
  EXPECT_EQ(imported("\xff\xfe\xfc\0\x3d\xd8\0\xde\n\0"s, "format=keys").summary().hash, hash);
}

}  // namespace
}  // namespace arcsweep::testing
