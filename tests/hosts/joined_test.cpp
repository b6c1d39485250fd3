// Files that are several files, end to end.
#include "hosts/files/flac.hpp"
#include "hosts/files/joined_parts.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

struct TwoTakes : Sandbox {
  TwoTakes(const std::string& ending, const std::string& options_of_b) {
    write("wire.yaml", "tapegraph: 1\nconnect: [in -> out]");
    shell("ffmpeg -v error -f lavfi -i sine=300:d=0.5:r=48000 -metadata title=A -write_id3v1 1 a." +
          ending + " -af atrim=end=0.4,areverse " + options_of_b + " b." + ending);
  }
};

}  // namespace

TEST_CASE("joined files give each one's samples in turn") {
  const auto [ending, options] =
      GENERATE(table<std::string, std::string>({{"ogg", ""},
                                                {"opus", ""},
                                                {"flac", ""},
                                                {"wav", ""},
                                                {"aiff", ""},
                                                {"caf", ""},
                                                {"au", ""},
                                                {"w64", ""},
                                                {"oga", ""},
                                                {"m4a", ""},
                                                {"avi", ""},
                                                {"mka", ""},
                                                {"flv", ""},
                                                {"tta", ""},
                                                {"mp3", ""},
                                                {"mp3", "-id3v2_version 0"},
                                                {"mp3", "-write_xing 0 -b:a 192k"}}));
  const TwoTakes box(ending, options);
  const Outcome outcome = box.shell(
      "cat a.* a.* b.* > c && tapegraph render wire.yaml c o.wav --strict --format float");
  CAPTURE(ending, options, outcome.err);
  REQUIRE(outcome.code == 0);
  Samples expected;
  for (const char* name : {"a.", "a.", "b."}) {
    const Audio part = read_audio(box / (name + ending));
    expected.insert(expected.end(), part.channels[0].begin(), part.channels[0].end());
  }
  CHECK(expected.size() >= 2 * 24000 + 19200);
  CHECK((read_audio(box / "o.wav").channels[0] == expected));
}

TEST_CASE("joined files that differ are refused") {
  const std::string ending = GENERATE("ogg", "mp3", "flac", "m4a", "avi", "mka");
  const TwoTakes box(ending, "-ar 44100");
  const Outcome outcome = box.shell("cat a.* b.* > c && tapegraph render wire.yaml c o.wav");
  CHECK(outcome.code == 3);
  CHECK_THAT(outcome.err,
             Contains("joins files that differ") && Contains("44100 Hz") && !Contains("WAV"));
}

TEST_CASE("a file of another kind after an MP3 is not lost in silence") {
  const TwoTakes box("mp3", "");
  CHECK_THAT(
      box.shell("ffmpeg -i b.mp3 b.wav; cat a.mp3 b.wav > c; tapegraph render wire.yaml c o.wav")
          .err,
      Contains("joins files that differ"));
}

TEST_CASE("a stream that ffmpeg would convert where its format changes is refused") {
  const std::string ending = GENERATE("aac", "ac3");
  const TwoTakes box(ending, GENERATE("-ar 44100", "-ac 2"));
  const Outcome outcome = box.shell("cat a.* b.* > c && tapegraph render wire.yaml c o.wav");
  CHECK(outcome.code == 3);
  CHECK_THAT(outcome.err, Contains("rate or channels change"));
}

TEST_CASE("an MP3 that does not count its frames is refused where its format changes") {
  const std::string options = GENERATE("-ar 44100", "-ac 2");
  const TwoTakes box("mp3", options + " -write_xing 0");
  const Outcome outcome = box.shell("cat b.* a.* > c && tapegraph render wire.yaml c o.wav");
  CHECK(outcome.code == 3);
  CHECK_THAT(outcome.err, Contains("joins files that differ"));
}

TEST_CASE("a FLAC whose rate changes on the way is refused") {
  const TwoTakes box("flac", "-ar 44100");
  const std::string second = box.read("b.flac");
  box.write("c.flac", box.read("a.flac") + second.substr(second.find("\xFF\xF8", 42)));
  CHECK_THAT(box.shell("tapegraph render wire.yaml c.flac o.wav").err,
             Contains("change at byte " + std::to_string(box.read("a.flac").size())));
}

TEST_CASE(
    "audio that looks like the header of a FLAC frame, several times over, is no change of "
    "format") {
  const TwoTakes box("flac", "-ar 44100");
  const std::string second = box.read("b.flac");
  const std::string lookalike = second.substr(second.find("\xFF\xF8", 42), 40);
  const std::string bytes = box.read("a.flac") + lookalike + lookalike + lookalike + lookalike;
  CHECK(change_of_flac_format([&](std::uint64_t at, std::size_t size) {
          return std::string(part_of(bytes, at, size));
        }) == 0);
}

TEST_CASE("a chain that is cut in a link's header gives the other links, and a warning") {
  const TwoTakes box("ogg", "");
  box.write("known", "leak:vorbis_info_init\n");  // libsndfile's, when such a header does not open
  const Outcome outcome = box.shell(
      "(cat a.ogg; head -c 100 b.ogg) > c && LSAN_OPTIONS=suppressions=known "
      "tapegraph render wire.yaml c o.wav");
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, Contains("truncated"));
  CHECK(read_audio(box / "o.wav").frames() == 24000);
}

}  // namespace tapegraph::test
