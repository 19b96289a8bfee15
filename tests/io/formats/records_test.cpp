// What each format's rows mean, before import has settled deletes, repeats and unknown sizes.

#include "tests/io/formats/reading.hpp"

namespace arcsweep::testing {
namespace {

using namespace std::string_literals;

const std::vector<ReadingCase> table_cases{
    {"key,op,size,op_count,key_size\n1,GET,0,3,4\n1,SET,10,1,4\n1,DELETE,0,1,4\n2,GET,5,0,4\n", "",
     "meta-kv: 1/4?*3 1w/14 1d/4"},
    {"op_time,key,key_size,op,op_count,size,cache_hits,ttl\n5,7,4,GET_LEASE,2,6,1,0\n6,7,4,SET_LEASE,1,6,0,"
     "60\n",
     "", "meta-kv: 7/10*2@0 7w/10~60@1000000"},
    {"op_time,block_id,io_size,io_offset,op_name,op_count\n1,b1,10,20,getChunkData.X,2\n2,b2,30,0,putChunk.Y,"
     "1\n",
     "", "meta-storage: b1:20/10*2@0 b2:0w/30@1000000"},
    {"timestamp,cacheKey,OpType,objectSize,responseSize,TTL\n1000,007,1,-1,9,60\n1005,007,1,70,9,-1\n", "",
     "meta-cdn: 007/1?~60@0 007/70@5000"},
    {"filename,file_offset,op_type,request_io_size_bytes,start_time\nf,5,WRITE,9,1.5\ng,0,READ,1,1.75\n", "",
     "thesios: f:5w/9@0 g:0/1@250000"},
    {"relative_unix,hashed_path_query,image_type,response_size,time_firstbyte\n0,-5,png,9,2.8E-4\n1,5,gif,8,"
     "0.1\n",
     "", "wikimedia: -5/9@0 5/8@1000000"},
    {"relative_unix,hashed_host_path_query,response_size,time_firstbyte\n0,5,9,0.1\n1,6,9,0.1\n", "",
     "wikimedia: 5/9@0 6/9@1000000"},
    {"1,1,100\n2,2,200,7\n3,1,-1\n", "format=time-id-size",
     "time-id-size: 1/100@0 2/200@1000000 1/1?@2000000"},
    {"10.5,0,800,16,0\n20.5,1,800,8,1\n", "format=disksim", "disksim: 0:409600w/8192@0 1:409600/4096@10000"},
    {"1000,0,8,1,3\n3000,0,8,1,2\n", "format=disksim", "disksim: 0:4096/512@0 0:4096w/512@2"},
    {"1,0,8,1,1\n3,0,8,1,1\n", "format=disksim time_unit=ms", "disksim: 0:4096/512@0 0:4096/512@2000"},
    {"0,k,2,0,1,get,0\n0,k,2,8,1,set,60\n1,k,2,0,1,delete,0\n", "",
     "twitter: k/2?@0 kw/10~60@0 kd/2@1000000"},
    {"time,key,size,op,latency\n1,a,10,get,3\n2,a,-,del,4\n", "", "csv: a/10@0 ad/1?@1000000"},
    {"time,object,size,next\n0,7,5,2\n0,8,6,3\n0,7,5,4\n", "", "csv: 7/5@0 8/6@0 7/5@0"},
    {"id,count,ttl\n7,2,5\n8,1,0.5\n", "", "csv: 7*2~5 8~1"},
    {"a,1,2,30\na,2,2,-1\n", "columns=key=1+2,size=3+4", "csv: a\n1\n/32 a\n2\n/2?"},
};

const std::vector<ReadingCase> log_cases{
    {"fio version 3 iolog\n1 /f add\n3 /f trim 0 9\n4 /f write 0 4096\n6 /g read 8 1\n7 /f sync 0 0\n", "",
     "fio: /f:0w/4096@0 /g:8/1@2"},
    {"fio version 2 iolog\n/f add\n/f open\n/f wait 100 0\n/f read 8 512\n/f close\n", "", "fio: /f:8/512"},
    {"::1 - - [01/Jan/2020:00:00:01 +0000] \"GET /a?b HTTP/1.1\" 200 50 \"-\" \"x \\\" 200 9\"\n"
     "h - me [01/Jan/2020:01:00:02 +0100] \"GET /a?b HTTP/2.0\" 304 0\n"
     "h - - [01/Jan/2020:00:00:02 +0000] \"-\" 408 -\n"
     "h - - [01/Jan/2020:00:00:03 +0000] \"PUT /c d HTTP/1.1\" 201 7\n"
     "h - - [01/Jan/2020:00:00:03 +0000] \"HEAD /e\" 200 -\n"
     "site:80 h - - [01/Jan/2020:00:00:04 +0000] \"DELETE /a HTTP/1.1\" 204 0\n",
     "", "access-log: /a?b/50@0 /a?b/1?@1000000 /c dw/1?@2000000 /e/1?@2000000 site:/ad/1?@3000000"},
    {"OK\n1.0 [0 [::1]:1] \"GET\" \"a\\\" b\"\n1.5 [2 lua] \"mset\" \"7\" \"v\" \"07\" \"w\"\n2.0 [0 h:1] "
     "\"ping\"\n"
     "2.0 [0 h:1] \"DEL\" \"x\" \"y\"\n2.0 [0 h:1] \"getdel\" \"z\"\n",
     "",
     "redis-monitor: 0:a\\\" b@0 2:7w@500000 2:07w@500000 0:xd@1000000 0:yd@1000000 0:z@1000000 "
     "0:zd@1000000"},
    {"{\"timestamp\": 0, \"hash_ids\": [0, "
     "1]}\n{\"hash_ids\":[],\"timestamp\":1}\n{\"timestamp\":5,\"hash_ids\":[-3,\"x\"]}\n",
     "", "hash-ids: 0@0 1@0 -3@5000 x@5000"},
    {"{\"chat_id\": 1, \"timestamp\": 0.0, \"hash_ids\": [4]}\n{\"chat_id\": 2, \"timestamp\": 61.114, "
     "\"hash_ids\": [4]}\n",
     "", "hash-ids: 4@0 4@61114000"},
    {"8,0 0 1 0.0 9 C WS 8 + 8 [0]\n8,0 0 2 0.5 9 C R 8 + 1 [0]\n", "",
     "blkparse: 0:4096w/4096@0 0:4096/512@500000"},
};

std::string respelled(const std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  for (const char letter : text) result += letter == from[0] ? to : std::string_view(&letter, 1);
  return result;
}

std::vector<std::string> ordinary_spellings(const std::string& text) {
  std::string wide = "\xff\xfe";
  for (const char letter : text) wide.append(1, letter).append(1, '\0');
  return {text,
          "\xef\xbb\xbf" + text,
          wide,
          respelled(text, "\n", "\r\n"),
          respelled(text, "\n", "\r"),
          respelled(text, "\n", " \n\n# a note\n"),
          text.substr(0, text.size() - 1),
          "Captured on day 3, in the lab\n" + text};
}

TEST(Records, TablesReadAlikeInEverySpelling) {
  for (const ReadingCase& test : table_cases) {
    std::vector<std::string> spellings = ordinary_spellings(test.contents);
    for (const char* separator : {"\t", ";", " ", ", ", "|"})
      spellings.push_back(respelled(test.contents, ",", separator));
    const std::string quoted = "\"" + respelled(respelled(test.contents, ",", "\",\""), "\n", "\"\n\"");
    spellings.push_back(quoted.substr(0, quoted.size() - 1));
    spellings.push_back(respelled(test.contents, "\n", ",\n"));
    for (const std::string& text : spellings) expect_readings({{text, test.settings, test.expected}});
  }
}

TEST(Records, LogsReadAlikeInEverySpelling) {
  for (const ReadingCase& test : log_cases) {
    for (const std::string& text : ordinary_spellings(test.contents))
      expect_readings({{text, test.settings, test.expected}});
  }
}

TEST(Records, CsvTakesDatesDeletesAndRowsOfUnequalWidth) {
  expect_readings({
      {"# time, object, size, next\n0, 7, 5, 2\n0, 8, 6, 3\n1, 7, 5, 4\n", "",
       "csv: 7/5@0 8/6@0 7/5@1000000"},
      {"time,key\n2020-01-01T00:00:00Z,a\n2020-01-01 01:00:01.5+01:00,b\n", "", "csv: a@0 b@1500000"},
      {"2020-01-01 23:59:59 a\n2020-01-02 00:00:01 b\n", "columns=time=1,key=3", "csv: a@0 b@2000000"},
      {"GET a\nSET a v\nSET b v EX 5\nDEL a\n", "columns=op=1,key=2", "csv: a aw bw ad"},
      {"a 5\nb\na 5\n", "columns=key=1,size=2", "csv: a/5 b/1? a/5"},
      {"a,set,5\na,delete\n", "columns=key=1,op=2,size=3", "csv: aw/5 ad/1?"},
      {"a,set\na,delete\na,x\n", "columns=key=1,op=2 write_ops=set", "csv: aw ad a"},
      {"a,set\na,delete\n", "columns=key=1,op=2 write_ops=set,delete", "csv: aw aw"},
      {"a,set\na,purge\n", "columns=key=1,op=2 delete_ops=purge", "csv: aw ad"},
      {"write,0,512\ntrim,0,512\nput2,0,512\n", "columns=op=1,offset=2,length=3 write_ops=write,put*",
       "csv: 0w/512 0w/512"},
      {"a+b,c\n1,2\n", "columns=key=a+b", "csv: 1"},
  });
  expect_refusals({
      {"key,count\n1,99999999\n", "", ":2: the count"},
      {"key,ttl\n1,5\n1,soon\n", "", ":3: the time to live"},
      {"time,key\n2021-02-29,a\n", "", ":2: the time"},
      {"a,5\nb\n", "columns=key=1,size=2", ":2: the row has 1 field(s)"},
      {"1,2,3\n", "columns=key=1,time=2+3", "time has several columns"},
      {"1,2,3\n", "columns=key=1+0", "there is no column 0"},
      {"1,GET,0,3,4\n", "format=meta-kv", "it lacks the header of meta-kv"},
      {"key,op,size,op_count,key_size\n1,TOUCH,0,3,4\n", "", ":2: the operation \"TOUCH\""},
      {"{\"hash_ids\": [1]}\n{\"hash_ids\": [1.5]}\n", "", ":2: the id \"1.5\""},
      {"{\"hash_ids\": [1]}\n{\"hash_ids\": [1, 2\n", "", ":2: the row"},
      {"1.0 [0 h:1] \"GET\" \"a\"\n1.0 [0 h:1] \"GET\" \"a\n", "", ":2: the row"},
      {"fio version 2 iolog\n/f read 0 1\nfio version 3 iolog\n", "", ":3: the version"},
  });
}

std::string packed_fields(const std::vector<std::pair<std::uint64_t, int>>& fields) {
  std::string bytes;
  for (const auto& [value, size] : fields) {
    for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
  }
  return bytes;
}

std::string lcs_header(std::uint64_t version, std::uint64_t records) {
  const std::string mark = packed_fields({{0x123456789abcdef0, 8}});
  return mark + packed_fields({{version, 8}, {1, 8}, {records, 8}}) + std::string(8152, '\0') + mark;
}

std::string lcs_record(std::uint64_t version, std::uint64_t seconds, std::uint64_t size,
                       std::uint64_t operation) {
  std::vector<std::pair<std::uint64_t, int>> fields{{seconds, 4}, {7, 8}, {size, version < 3 ? 4 : 8}};
  if (version >= 2) fields.insert(fields.end(), {{operation, 1}, {0xabcdef, 3}});
  if (version >= 3) fields.emplace_back(60, 4);
  fields.emplace_back(UINT64_MAX, 8);
  if (version >= 4) fields.insert(fields.end(), std::size_t{1} << (version - 4), {0xdeadbeef, 4});
  return packed_fields(fields);
}

TEST(Records, LcsHasEightVersions) {
  for (std::uint64_t version = 1; version <= 8; ++version) {
    const std::string records = lcs_record(version, 1, 0, 1) + lcs_record(version, 2, 9, 13) +
                                lcs_record(version, 2, 9, 9) + lcs_record(version, 2, 9, 12);
    expect_readings({{lcs_header(version, 4) + records, "",
                      version == 1   ? "lcs: 7/0@0 7/9@1000000 7/9@1000000 7/9@1000000"
                      : version == 2 ? "lcs: 7/1?@0 7w/9@1000000 7d/9@1000000 7/9@1000000"
                                     : "lcs: 7/1?~60@0 7w/9~60@1000000 7d/9~60@1000000 7/9~60@1000000"}});
  }
  const std::string record = lcs_record(2, 1, 5, 1);
  expect_readings({{lcs_header(2, 0) + record, "", "lcs: 7/5@0"}});
  expect_refusals({
      {lcs_header(2, 2) + record, "", "its header counts 2 records, but it has 1"},
      {lcs_header(2, 0) + record + "x", "", "record 2, at byte 8220: truncated"},
      {lcs_header(2, 1) + lcs_record(2, 1, 5, 15), "", "the operation \"15\""},
      {lcs_header(9, 1) + record, "", "version 9 of lcs"},
      {lcs_header(2, 1).substr(0, 8000), "", "a whole header of lcs"},
      {lcs_header(2, 1) + record, "format=oracle-general", "it holds records of lcs"},
  });
}

TEST(Records, ForeignFilesAreNamed) {
  expect_refusals({
      {"PAR1\x15\4\0"s, "", "it is a Parquet file\n  Convert it in Python"},
      {"\x93NUMPY\1\0"s, "format=u64le", "it is a NumPy array"},
      {"\x07tae\1\0\0\0"s, "format=u32le", "blkparse -i DEVICE"},
      {"7z\xbc\xaf\x27\x1c\0\4"s, "", "it is a 7z archive"},
      {"<!DOCTYPE html>\n<p>\n", "format=keys", "it is a web page"},
      {"version https://git-lfs.github.com/spec/v1\nsize 5\n", "", "Git LFS"},
  });
  expect_readings(
      {{"ORCHID\nPAR1\n", "", "keys: ORCHID PAR1"}, {"\x1f\x9d\0\0"s, "format=u32le", "u32le: 40223"}});
}

}  // namespace
}  // namespace arcsweep::testing
