// Files that libsndfile refuses or would misread.
#include "hosts/files/chunks.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct OddFiles : Sandbox {
  OddFiles() {
    write("wire.yaml", "tapegraph: 1\nconnect: [in -> out]");
    write_audio(*this / "in.wav", music(2, 44100), SampleFormat::pcm24);
  }
  Outcome render(const std::string& name) const {
    return shell("tapegraph render wire.yaml " + name + " o.wav --strict");
  }
};

}  // namespace

TEST_CASE("lossless audio in any container is read whole, at its depth") {
  const std::string make = GENERATE(
      "ffmpeg -i in.wav -c alac -f ipod", "ffmpeg -i in.wav -c flac -f ogg",
      "ffmpeg -i in.wav -c alac -f caf",
      "ffmpeg -f lavfi -i color=s=16x16:d=2 -i in.wav -c:a pcm_s24le -f mov",
      "ffmpeg -i in.wav -c wavpack -f wv",
      "ffmpeg -i in.wav -c pcm_s24le -rf64 always b.wav && { printf BW64; tail -c +5 b.wav; } >");
  const OddFiles box;
  const std::string name = "'./-a:b $(c).x'";  // and its name is only a name
  box.shell(make + " " + name);
  const Outcome outcome = box.render(name);
  CAPTURE(make, outcome.err);
  REQUIRE(outcome.code == 0);
  CHECK(read_audio(box / "o.wav") == read_audio(box / "in.wav"));
}

TEST_CASE("a FLAC of 20 bits is read") {
  const OddFiles box;
  box.shell("sox in.wav -b 16 short.wav && sox short.wav -b 24 long.wav");
  std::string wav = box.read("long.wav");
  constexpr std::size_t valid_bits = 38;
  put_number(wav, valid_bits, 2, 20);
  box.write("long.wav", wav);
  REQUIRE(box.shell("flac -s long.wav && metaflac --show-bps long.flac").out == "20\n");
  REQUIRE(box.render("long.flac").code == 0);
  CHECK(read_audio(box / "o.wav") == read_audio(box / "short.wav"));
}

TEST_CASE("AAC has its exact length and time, and a cut file is noticed") {
  const OddFiles box;
  box.shell("ffmpeg -i in.wav -b:a 256k -movflags +faststart a.m4a; head -c 30000 a.m4a > cut.m4a");
  REQUIRE(box.render("a.m4a").code == 0);
  REQUIRE(read_audio(box / "o.wav").frames() == 88200);
  CHECK(null_depth(read_audio(box / "o.wav"), read_audio(box / "in.wav")) < -20);
  CHECK_THAT(box.render("cut.m4a").err, Contains("truncated"));
}

TEST_CASE("a missing or a failing ffmpeg is named, and a playlist is not followed") {
  const OddFiles box;
  box.shell(
      "ffmpeg -i in.wav a.m4a; mkdir bin; ln -s $(which tapegraph ffprobe) bin; printf 'ffconcat "
      "version 1.0\\nfile in.wav\\n' > list");
  const std::string line = "PATH=$PWD/bin tapegraph render wire.yaml a.m4a o.wav";
  CHECK_THAT(box.shell(line).err, Contains("apt install ffmpeg"));
  CHECK_THAT(box.shell("ln -s /bin/true bin/ffmpeg; " + line).err,
             Contains("ffmpeg gives no audio"));
  CHECK(box.render("list").code == 3);
}

TEST_CASE("an MP3 without its start is read, and one with no audio is named as that") {
  const OddFiles box;
  box.shell("ffmpeg -i in.wav a.mp3; tail -c +1001 a.mp3 > cut.mp3; head -c 60 a.mp3 > none.mp3");
  CHECK(box.render("cut.mp3").err.empty());
  CHECK(read_audio(box / "o.wav").seconds() == near(1.98, 0.08));
  const std::string said = box.render("none.mp3").err;
  CHECK_THAT(said, Contains("no audio") && !Contains("does not exist"));
  CHECK(std::ranges::count(said, '\n') == 1);
}

TEST_CASE("24 bits in 4 bytes are read if they are the top ones, and else refused") {
  const OddFiles box;
  const auto write = [&](std::uint64_t sample) {
    box.write("a.wav", "RIFF" + bytes_of(44, 4) + "WAVEfmt " + bytes_of(16, 4) +
                           bytes_of(0x10001, 4) + bytes_of(48000, 4) + bytes_of(192000, 4) +
                           bytes_of(0x180004, 4) + "data" + bytes_of(8, 4) + bytes_of(sample, 4) +
                           bytes_of(sample, 4));
  };
  write(0x00400001);
  CHECK_THAT(box.render("a.wav").err, Contains("24 bits but has 4 bytes"));
  write(0x40000000);
  REQUIRE(box.render("a.wav").code == 0);
  CHECK(read_audio(box / "o.wav").channels[0] == Samples(2, 0.5F));
}

TEST_CASE("a cut AIFF is noticed behind many markers") {
  const OddFiles box;
  box.shell("tapegraph render wire.yaml in.wav a.aiff");
  std::string marks = bytes_of(400, 2, Order::big);
  for (std::uint64_t id = 1; id <= 400; ++id)
    marks += bytes_of(id, 2, Order::big) + bytes_of(id, 4, Order::big) + "\5hello";
  std::string bytes = box.read("a.aiff");
  bytes.insert(bytes.find("SSND"), "MARK" + bytes_of(marks.size(), 4, Order::big) + marks);
  box.write("a.aiff", bytes.substr(0, bytes.size() / 2));
  CHECK_THAT(box.render("a.aiff").err, Contains("truncated"));
}

TEST_CASE("a list of tags whose size leads back to itself does not hang the reader") {
  const OddFiles box;
  box.shell("tapegraph render wire.yaml in.wav a.wav --format pcm16");
  std::string bytes = box.read("a.wav");
  const std::string list = bytes_of({"LIST", "INFOwhat" + bytes_of(0xFFFFFFF8, 4) + "none"});
  bytes.insert(bytes.find("data"), list);
  put_number(bytes, 4, 4, bytes.size() - 8);
  box.write("b.wav", bytes);
  CHECK(
      box.shell(
             "tapegraph render wire.yaml b.wav c.wav --format pcm16 && tapegraph diff a.wav c.wav")
          .code == 0);
}

TEST_CASE("a rate that FLAC cannot hold is named") {
  CHECK_THAT(OddFiles().shell("tapegraph render wire.yaml in.wav o.flac --rate 95904").err,
             Contains("multiples of 10 Hz"));
}

TEST_CASE("damage that a decoder passes over is noticed") {
  const std::string hole = "printf XXXX | dd of=a bs=1 seek=6000 conv=notrunc";
  const std::string cut = "truncate -s 100001 a";
  const auto [format, harm] =
      GENERATE_COPY(table<std::string, std::string>({{"ogg", hole},
                                                     {"opus", hole},
                                                     {"oga", hole},
                                                     {"oga", cut},
                                                     {"avi -c pcm_s24le", cut},
                                                     {"tta", hole}}));
  CAPTURE(format, harm);
  const OddFiles box;
  box.shell("ffmpeg -i in.wav -f " + format + " a");
  CHECK(box.render("a").code == 0);
  box.shell(harm);
  CHECK_THAT(box.render("a").err, Contains("truncated or damaged"));
}

TEST_CASE("lost packets are noticed by their time stamps, and a late start is no loss") {
  const std::string format = GENERATE("asf", "matroska", "nut");
  CAPTURE(format);
  const OddFiles box;
  box.shell("ffmpeg -f lavfi -i color=s=16x16:d=4 -itsoffset 1 -i in.wav -f " + format + " late");
  CHECK(box.render("late").code == 0);
  box.shell("ffmpeg -i in.wav -af \"aselect='not(between(t,1,1.5))'\" -f " + format + " holed");
  CHECK_THAT(box.render("holed").err, Contains("truncated or damaged"));
}

}  // namespace tapegraph::test
