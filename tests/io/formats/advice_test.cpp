// What is taken for a header, and what the user is told.

#include "tests/io/formats/reading.hpp"

namespace arcsweep::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using namespace std::string_literals;

TEST(Headers, ARowIsTreatedAlikeWhereverItStands) {
  struct Odd {
    std::string row, others, settings;
  };
  const std::string sized = "/b,GET,10\n/a,GET,10\n";
  const std::vector<Odd> cases{
      {"/a,GET,-\n", sized, "columns=key=1,op=2,size=3"},
      {"k,GET,big\n", sized, "columns=key=1,op=2,size=3"},
      {"k,FROB,\n", sized, "columns=key=1,op=2,size=3"},
      {"/z,FROB,big\n", sized, "columns=key=1,op=2,size=3"},
      {"k,GET\n", sized, "columns=key=1,op=2,size=3"},
      {"5,a,b,c,d\n", "1,b,5\n2,a,6\n", "columns=time=1,key=2,size=3"},
      {"k9\n", sized, "columns=key=1,op=2,size=3"},
      {"c,HEAD\n", "b,GET\na,GET\n", "columns=key=1,op=2"},
      {"c,FROB\n", "b,GET\na,GET\n", "columns=key=1,op=2"},
      {"a,big\n", "b,5\na,6\n", "columns=key=1,size=2"},
      {"c,NaN\n", "b,5\na,6\n", "columns=key=1"},
      {"c,x\n", "b,y,5\na,z,6\n", "columns=key=1"},
      {"null,web,null,Read,null,null,null\n", "1,web,0,Read,0,1,5\n1,web,0,Read,0,1,5\n", ""},
      {"{\"timestamp\": 0, \"hash\n", "{\"timestamp\": 0, \"hash_ids\": [1]}\n", ""},
  };
  for (const Odd& odd : cases) {
    const std::string first = read_as(odd.row + odd.others, odd.settings).text;
    const std::string last = read_as(odd.others + odd.row, odd.settings).text;
    const auto cause = [](const std::string& error) { return error.substr(9, error.find('\n') - 9); };
    if (last.starts_with("source")) {
      EXPECT_THAT(first, ::testing::StartsWith("source:1: ")) << odd.row;
      EXPECT_EQ(cause(first), cause(last));
    } else {
      EXPECT_THAT(split(first, ' '), ::testing::UnorderedElementsAreArray(split(last, ' ')));
    }
  }
}

TEST(Headers, AreToldFromTheDataBelowThem) {
  expect_readings({
      {"key,op,size\nk1,GET,-\nk2,GET,10\n", "columns=key=1,op=2,size=3", "csv: k1/1? k2/10"},
      {"url,method\na,GET\n", "columns=key=1,op=2", "csv: a"},
      {"what,op\na,x\nb,y\n", "columns=key=1,op=2 write_ops=y", "csv: a bw"},
      {"who,much\n---,----\na,5\n", "columns=key=1,size=2", "csv: a/5"},
      {",0,1\n0,a,5\n1,b,6\n", "columns=key=2", "csv: a b"},
      {"0,1,2\na,R,5\nb,W,6\n", "columns=key=1,op=2", "csv: a bw"},
  });
  expect_refusals({{"a,5\nkey,size\nb,6\n", "", ":1: \"a,5\" reads as data, but the header is below it"}});
  expect_readings({{"a,5\nkey,size\nb,6\n", "header_lines=2", "csv: b/6"}});
}

TEST(Headers, TheIndexOfADataFrameIsNoField) {
  const std::string fiu = "fiu: 0:4096w/512@0 0:4096/512@2";
  expect_readings({
      {",0,1,2,3,4,5,6,7,8\n9,5000,11,sh,8,1,W,6,0,f\n4,7000,11,sh,8,1,R,6,0,f\n", "", fiu},
      {",a,b,c,d,e,f,g,h,i\n0,5000,11,sh,8,1,W,6,0,f\n1,7000,11,sh,8,1,R,6,0,f\n", "", fiu},
      {"0 1 2 3 4 5 6 7 8\n0 5000 11 sh 8 1 W 6 0 f\n1 7000 11 sh 8 1 R 6 0 f\n", "", fiu},
      {"0 5000 11 sh 8 1 W 6 0 f\n1 7000 11 sh 8 1 R 6 0 f\n", "format=fiu", fiu},
      {"5000 11 my sh 8 1 W 6 0 f\n7000 11 my sh 8 1 R 6 0 f\n", "", fiu},
      {"0,5,k,1,2,1,get,0\n1,5,k,1,2,1,get,0\n", "", "twitter: k/3@0 k/3@0"},
      {",0,1,2\n0,5,7,9\n1,5,7,9\n", "format=time-id-size", "time-id-size: 7/9@0 7/9@0"},
      {"1 1 100 5\n2 2 200 5\n", "format=time-id-size", "time-id-size: 1/100@0 2/200@1000000"},
  });
}

TEST(Advice, CandidatesAreTriedAndTheirReadingsShown) {
  expect_refusals({
      {"1 1 100\n2 2 200\n3 1 100\n", "",
       "--format jedi: 3 requests to 2 objects of 300000 bytes in all, over 2 s"},
      {"1 1 100\n2 2 200\n3 1 100\n", "",
       "--format time-id-size: 3 requests to 2 objects of 300 bytes in all"},
      {"10.5 0 800 16 0\n20.5 0 800 8 1\n", "", "the candidates are disksim, time-id-size\n"},
      {"lbn,size\n0,4096\n8,4096\n64,1\n", "", "length=size,offset=lbn: 3 requests to 2 pages"},
      {"lbn,size\n0,4096\n8,4096\n64,1\n", "",
       "length=size,offset=lbn --offset-unit 512: 3 requests to 3 pages"},
      {"key,cmd\na,get\na,set\n", "", "--columns key=key,op=cmd: 2 requests (1 write) to 1 key"},
      {"offset,length,volume\n0,1,a\n0,1,b\n", "", "--columns device=volume,length=length,offset=offset"},
      {"id,who\n1,a\n2,a\n3,b\n", "", "is not certain"},
      {"a b\nc d\na b\n", "", "--format keys: 3 requests to 2 keys"},
      {"a b\nc d\n", "", "is in no known format"},
      {"a b\nc d\n", "", "--offset-unit (512 for sectors)"},
      {"\1\0\0\0\2\0\0\0\1\0\0\0"s, "", "the candidates are u32le, u32be\n"},
      {"time,key,size\n1,a,5\n", "format=keys", "it holds rows of csv"},
  });
}

TEST(Advice, SkippingIsForARowThatIsAloneInItsFault) {
  const std::string good = "a,get,5\nb,set,6\na,get,5\n";
  const std::string settings = "columns=key=1,op=2,size=3";
  EXPECT_THAT(read_as(good + "b,get,5x\n" + good, settings).text, HasSubstr("--skip-bad-rows"));
  const std::vector<std::string> of_a_kind{good + "c,touch,5\n", good + "b,get,5x\n" + good + "b,get,6k\n",
                                           good + "b,put,five\n", "b,get,5x\n"s};
  for (const std::string& rows : of_a_kind)
    EXPECT_THAT(read_as(rows, settings).text,
                ::testing::AllOf(HasSubstr("source:"), Not(HasSubstr("--skip"))));
}

TEST(Advice, ItsFlagsWork) {
  const std::string wide = "key,op\na,get\nb,set,v\n";
  expect_refusals({{wide, "", "give the columns by number, and --header-lines 1"},
                   {"who,what\na,R\n", "columns=key=1,op=2", "give --header-lines 1"}});
  EXPECT_THAT(read_as("key,size\nname,bytes\na,5\n", "").text, Not(HasSubstr("--header-lines")));
  expect_readings({{wide, "columns=key=1,op=2 header_lines=1", "csv: a bw"},
                   {"who,what\na,R\n", "columns=key=1,op=2 header_lines=1", "csv: a"}});
}

TEST(Advice, DoubtsAboutAReadingAreNoted) {
  const std::vector<ReadingCase> cases{
      {"a,putChunk.X\na,getChunk.X\n", "columns=key=1,op=2 write_ops=putChunk",
       R"(--write-ops "putChunk" matched no row: the operations seen are "getChunk.X", "putChunk.X". "putChunk*")"},
      {"a,get\na,set\na,put\n", "columns=key=1,op=2 write_ops=put", R"(taken as reads: "get", "set")"},
      {"FROB x y z\nGET a\n", "columns=op=1,key=2", R"(source:1, "FROB x y z", was taken for a title)"},
      {"a\n", "columns=key=1 read_ops=get", "no column is read as op"},
      {"offset,length\n801,4096\n", "", "give --offset-unit 512"},
      {"offset,length\n4096,8\n", "", "give --length-unit 512"},
      {"key,op_count\na,5\n", "columns=key=key", "If it is the count, give --columns count=op_count,key=key"},
      {"timestamp,key\n1,a\n", "", "If it is the time, give --columns key=key,time=timestamp"},
      {"a,5\nb,c,6\na,5\n", "columns=key=1", "first source:2, have more than the usual 2 fields"},
      {"a,5\nb,x\n", "columns=key=1,size=2 skip_bad_rows=true", "The first is source:2: the size \"x\""},
      {"{\"hash_ids\": [1]}\n", "", "is not modelled"},
      {"1 0 8 1 1\n", "format=disksim", "nanoseconds"},
  };
  for (const ReadingCase& test : cases)
    EXPECT_THAT(read_as(test.contents, test.settings).notes, HasSubstr(test.expected)) << test.contents;
  EXPECT_EQ(read_as("offset,length,op,latency\n4096,512,R,1\n0,4096,W,1\n", "write_ops=w").notes, "");
}

}  // namespace
}  // namespace arcsweep::testing
