// Standard input and output, with ffmpeg and sox at the other end.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

struct Pipes : Sandbox {
  Pipes() {
    write("wire.yaml", "tapegraph: 1\nconnect: [in -> out]");
    write_audio(*this / "in.wav", music(0.5, 48000), SampleFormat::pcm16);
  }
  [[nodiscard]] bool same(const std::string& name) const {
    return read_audio(*this / name) == read_audio(*this / "in.wav");
  }
};

}  // namespace

TEST_CASE("a pipe brings every sample in, whatever wrote it") {
  const std::string writer = GENERATE(
      "cat in.wav", "ffmpeg -v error -i in.wav -f wav -",
      "ffmpeg -v error -i in.wav -c pcm_f32le -f wav -",
      "ffmpeg -v error -i in.wav -rf64 always -f wav -", "ffmpeg -v error -i in.wav -f flac -",
      "ffmpeg -v error -i in.wav -f au -", "ffmpeg -v error -i in.wav -f aiff -",
      "ffmpeg -v error -i in.wav -f caf -", "ffmpeg -v error -i in.wav -f w64 -",
      "ffmpeg -v error -i in.wav -c pcm_f32le -f w64 -",
      "ffmpeg -v error -i in.wav -c pcm_f64le -f w64 -",
      "ffmpeg -v error -i in.wav -c pcm_s64le -f w64 -",
      "ffmpeg -v error -i in.wav -c pcm_s64le -f wav -",
      "ffmpeg -v error -i in.wav -c pcm_s64le long.wav && cat long.wav",
      "sox -V1 in.wav -t wav - trim 0 -0", "sox -V1 in.wav -b 24 -t wav - trim 0 -0",
      "sox -V1 in.wav -t aiff - trim 0 -0", "sox -V1 in.wav -t flac - trim 0 -0");
  const Pipes box;
  const Outcome outcome = box.shell(writer +
                                    " | tee saved | tapegraph render wire.yaml - a.wav --strict && "
                                    "tapegraph render wire.yaml saved b.wav --strict");
  CAPTURE(writer, outcome.err);
  REQUIRE(outcome.code == 0);
  CHECK(box.same("a.wav"));
  CHECK(box.same("b.wav"));
}

TEST_CASE("a pipe takes every sample out") {
  const std::string from = GENERATE("cat in.wav", "ffmpeg -v error -i in.wav -f wav -");
  const std::string to = GENERATE("| ffmpeg -v error -i - o.wav", "| sox -V1 - o.wav", "> o.wav",
                                  ">> o.wav", "| tapegraph render wire.yaml - o.wav --strict");
  if (is_beyond_this_system(to)) return;
  const Pipes box;
  const Outcome outcome = box.shell(from + " | tapegraph render wire.yaml - - " + to);
  CAPTURE(from, to, outcome.err);
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, Contains("-: 0.50 s"));
  CHECK(box.same("o.wav"));
}

TEST_CASE("a piped WAV is read past the length that its header pretends", "[plain]") {
  const Pipes box;
  const std::string nowhere = is_beyond_this_system("/dev/null") ? "NUL" : "/dev/null";
  // sox's header claims 2 GiB. With 64 channels of 64 bits, 4.3 million frames are more.
  const Outcome outcome = box.shell(
      "{ head -c 512 /dev/zero | sox -V1 -t f64 -r 48000 -c 64 - -t wav - | cat; head -c "
      "2201600000 /dev/zero; } | "
      "tapegraph render wire.yaml --format float --json - " +
      nowhere);
  CHECK_THAT(outcome.out, Contains("\"frames\": 4300001"));
}

TEST_CASE("lossy audio comes through a pipe with its length") {
  const std::string ending = GENERATE("ogg", "opus", "mp3");
  const Pipes box;
  CHECK(box.shell("tapegraph render wire.yaml in.wav a." + ending + " && cat a." + ending +
                  " | tapegraph render wire.yaml - o.wav --strict")
            .code == 0);
  CHECK(read_audio(box / "o.wav").frames() == 24000);
}

TEST_CASE("an MP3 that does not count its frames is read to its end") {
  const std::string quality = GENERATE("-q:a 2", "-b:a 128k");
  const Pipes box;
  const Outcome outcome = box.shell("ffmpeg -v error -i in.wav -af apad=pad_dur=2 " + quality +
                                    " -f mp3 - > a.mp3 && ffmpeg -v error -i a.mp3 theirs.wav && "
                                    "tapegraph render wire.yaml a.mp3 o.wav --strict");
  CAPTURE(quality, outcome.err);
  REQUIRE(outcome.code == 0);
  CHECK(read_audio(box / "o.wav").frames() == read_audio(box / "theirs.wav").frames());
}

TEST_CASE("MP3 and MP2 in a WAV are read to their ends") {
  const std::string codec = GENERATE("libmp3lame", "libmp3lame -q:a 2", "mp2");
  const Pipes box;
  const Outcome outcome = box.shell("ffmpeg -v error -i in.wav -af apad=pad_dur=2 -c:a " + codec +
                                    " a.wav && ffmpeg -v error -i a.wav theirs.wav && tapegraph "
                                    "render wire.yaml a.wav o.wav --strict && "
                                    "cat a.wav | tapegraph render wire.yaml - piped.wav --strict");
  CAPTURE(codec, outcome.err);
  REQUIRE(outcome.code == 0);
  CHECK(read_audio(box / "o.wav").frames() == read_audio(box / "theirs.wav").frames());
  CHECK(read_audio(box / "o.wav") == read_audio(box / "piped.wav"));
  CHECK_THAT(box.shell("truncate -s 3000 a.wav; tapegraph render wire.yaml a.wav o.wav").err,
             Contains("truncated"));
}

TEST_CASE("what a pipe cannot do is said") {
  const auto [line, code, message] = GENERATE(table<std::string, int, std::string>(
      {{"head -c 50000 in.wav | tapegraph render wire.yaml - o.wav --strict", 3, "truncated"},
       {"sox -V1 in.wav -t caf - | tapegraph render wire.yaml - o.wav", 3, "repeats its header"},
       {"sox -V1 in.wav -t w64 - | tapegraph render wire.yaml - o.wav", 3, "repeats its header"},
       {"sox in.wav -t wav - trim 0 0 | tapegraph render wire.yaml - o.ogg", 3,
        "there is no audio"},
       {"true | tapegraph render wire.yaml - o.wav", 3, "it is empty"},
       {"echo some words | tapegraph render wire.yaml - o.wav", 3, "not audio"},
       {"tapegraph render wire.yaml /dev/zero o.wav", 3, "it is a device"},
       {"tapegraph render wire.yaml in.wav - --json", 2, "cannot both"},
       {"tapegraph render wire.yaml in.wav o.wav --tap in=-", 2, "only the output"},
       {"mkfifo p.mp3; cat p.mp3 & tapegraph render wire.yaml in.wav p.mp3", 2, "a pipe takes WAV"},
       {"tapegraph render wire.yaml in.wav - > /dev/full", 3, "No space left"}}));
  if (is_beyond_this_system(line)) return;
  const Pipes box;
  const Outcome outcome = box.shell(line);
  CAPTURE(line);
  CHECK(outcome.code == code);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK(box.shell("test -e o.wav").code == 1);
}

}  // namespace tapegraph::test
