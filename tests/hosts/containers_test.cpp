// What a container states is honoured, and what is lost of it is said.
#include <fmt/format.h>

#include "hosts/files/bytes.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

std::string big(std::uint64_t value, std::size_t size) { return bytes_of(value, size, Order::big); }
std::string mp4_box(const std::string& type, const std::string& body) {
  return big(8 + body.size(), 4) + type + body;
}
std::string caf_chunk(const std::string& id, const std::string& body) {
  return id + big(body.size(), 8) + body;
}

struct Containers : Sandbox {
  explicit Containers(const Audio& audio = music(1, 48000)) {
    write("wire.yaml", "tapegraph: 1\nconnect: in -> out");
    write_audio(*this / "in.wav", audio, SampleFormat::pcm16);
  }
  Outcome copy(const std::string& from, const std::string& to = "o.wav") const {
    return shell(fmt::format("tapegraph render wire.yaml --strict {} {}", from, to));
  }
  Audio heard(const std::string& name) const {
    const Outcome outcome = copy(name);
    CAPTURE(name, outcome.err);
    REQUIRE(outcome.code == 0);
    return read_audio(*this / "o.wav");
  }
};

/// Each channel is a steady level: 0.1 for the first, 0.2 for the second, and so on.
Audio numbered(std::size_t channels) {
  Audio audio{48000, {}};
  while (audio.channels.size() < channels)
    audio.channels.emplace_back(4800, 0.1F * static_cast<float>(audio.channels.size() + 1));
  return audio;
}

std::string order_of(const Audio& audio) {
  std::string order;
  for (const Samples& channel : audio.channels)
    order += std::to_string(std::lround(10 * channel[100]));
  return order;
}

}  // namespace

TEST_CASE("a large chunk before the audio is not played") {
  const Containers box;
  const auto [name, options] = GENERATE(table<std::string, std::string>({{"a.caf", "-c pcm_s16le"},
                                                                         {"a.caf", "-c pcm_f32be"},
                                                                         {"a.caf", "-c alac"},
                                                                         {"a.aiff", ""},
                                                                         {"a.wav", ""}}));
  const std::size_t size = GENERATE(4096U, 65'536U, 300'000U);
  box.shell(fmt::format("ffmpeg -i in.wav {} {}", options, name));
  std::string bytes = box.read(name);
  const std::string room(size, '\x55');
  const Order order = name == "a.wav" ? Order::little : Order::big;
  bytes.insert(
      bytes.find(name == "a.aiff" ? "SSND" : "data"),
      name == "a.caf" ? caf_chunk("free", room) : "JUNK" + bytes_of(size, 4, order) + room);
  if (name != "a.caf") put_number(bytes, 4, 4, bytes.size() - 8, order);
  box.write(name, bytes);
  CAPTURE(options, size);
  CHECK((box.heard(name) == read_audio(box / "in.wav")));
}

TEST_CASE("a WAV that holds another codec's stream gets one try") {
  const Containers box;
  std::string bytes = box.read("in.wav");
  box.write("a.wav", bytes.replace(bytes.find("data") + 8, 4, GENERATE("wvpk", "OggS")));
  box.write("ffmpeg", "#!/bin/sh\necho >> tries\nPATH=${PATH#*:} exec ffmpeg \"$@\"");
  CHECK(box.shell("chmod +x ffmpeg; PATH=$PWD:$PATH tapegraph render wire.yaml a.wav o.wav").code ==
        3);
  CHECK(box.read("tries") == "\n");
}

TEST_CASE("MP4 has the length and the start that it states, to the frame") {
  const Audio song = music(44'321.0 / 48000, 48000);
  const Containers box(song);
  const std::string make = GENERATE("-b:a 256k a.m4a", "-b:a 256k a.mov",
                                    "-c libmp3lame -b:a 256k a.mp4", "-c alac a.m4a");
  box.shell("ffmpeg -i in.wav " + make);
  CAPTURE(make);
  const Audio read = box.heard("a.m*");
  REQUIRE(read.frames() == 44'321);
  CHECK(null_depth(read, song) < -15);
}

TEST_CASE("an iTunSMPB tag gives the length and the start") {
  const Audio song = music(1, 48000);
  const Containers box(song);
  box.shell("ffmpeg -i in.wav -b:a 256k -use_editlist 0 a.m4a");
  std::string bytes = box.read("a.m4a");
  const std::string item = mp4_box(
      "----",
      mp4_box("mean", big(0, 4) + "com.apple.iTunes") + mp4_box("name", big(0, 4) + "iTunSMPB") +
          mp4_box("data",
                  big(1, 4) + big(0, 4) + " 00000000 00000400 00000080 000000000000BB80 00000000"));
  for (const char* outer : {"moov", "udta", "meta", "ilst"}) {  // each ends where the file does
    const std::size_t at = bytes.rfind(outer) - 4;
    put_number(bytes, at, 4, number_at(bytes, at, 4, Order::big) + item.size(), Order::big);
  }
  box.write("a.m4a", bytes + item);
  const Audio read = box.heard("a.m4a");
  REQUIRE(read.frames() == 48000);
  CHECK(null_depth(read, song) < -15);
}

TEST_CASE("unlabelled tracks are not taken for speakers") {
  Audio tracks = Audio::of(silence(1, 48000), 48000, 3);
  tracks.channels[2] = sine(1000, 0.2, 1, 48000);
  const Containers box(tracks);
  const std::string name = GENERATE("a.mka", "a.mov");
  box.shell("ffmpeg -guess_layout_max 0 -i in.wav -c pcm_s16le " + name);
  CHECK(box.heard(name).speakers.value_or(0) == 0);
}

TEST_CASE("a stated order of channels reaches the graph in WAV's order") {
  const auto label = [](std::uint64_t number) { return big(number, 4) + std::string(16, '\0'); };
  // By the Core Audio Format Specification: film order, DTS order, and the first by its labels.
  const auto [layout, order] = GENERATE_COPY(table<std::string, std::string>(
      {{big(123 << 16 | 6, 4) + big(0, 8), "132645"},
       {big(122 << 16 | 6, 4) + big(0, 8), "125634"},
       {big(6, 12) + label(1) + label(3) + label(2) + label(5) + label(6) + label(4), "132645"}}));
  const std::string name = GENERATE("a.mov", "a.caf", "a.aiff");
  const Containers box(numbered(6));
  box.shell("ffmpeg -channel_layout 5.1 -i in.wav -c pcm_s16be " + name);
  std::string bytes = box.read(name);
  const std::size_t more = layout.size() - 12;
  const std::size_t at = bytes.rfind(name == "a.aiff" ? "CHAN" : "chan");
  const auto grow = [&](std::size_t size_at) {
    put_number(bytes, size_at, 4, number_at(bytes, size_at, 4, Order::big) + more, Order::big);
  };
  if (name == "a.mov") {
    for (const char* outer : {"moov", "trak", "mdia", "minf", "stbl", "stsd", "twos", "chan"})
      grow(bytes.rfind(outer) - 4);
  } else {
    grow(at + (name == "a.caf" ? 8 : 4));
    if (name == "a.aiff") grow(4);
  }
  box.write(name, bytes.replace(at + (name == "a.caf" ? 12 : 8), 12, layout));
  const Audio read = box.heard(name);
  CAPTURE(name);
  CHECK(order_of(read) == order);
  CHECK(read.speakers == 0x3FU);
}

TEST_CASE("trouble in the picture is no damage to the sound") {
  const Containers box(music(4, 48000));
  const std::string codec = GENERATE("libx264", "mpeg2video");
  box.shell(
      "ffmpeg -f lavfi -i testsrc=d=4 -i in.wav -c:v " + codec +
      " -pix_fmt yuv420p -g 50 -c:a aac whole.ts; tail -c +$((188 * 60 + 1)) whole.ts > a.ts");
  REQUIRE_THAT(box.shell("ffprobe -v error a.ts").err, !Equals(""));
  CHECK(box.heard("a.ts").seconds() > 3);
}

TEST_CASE("a tag or a picture is kept, or a note names it") {
  const auto [make, output, kept,
              noted] = GENERATE(table<std::string, std::string, std::string, std::string>({
      {"ffmpeg -i in.wav -i chapters -map_metadata 1 a.mp3", "o.mp3", "title=Verse", ""},
      {"ffmpeg -i in.wav -i chapters -map_metadata 1 a.mp3", "o.flac", "Song", "chapters"},
      {"ffmpeg -i in.wav -i chapters -map_metadata 1 -c flac a.mka", "o.flac", "Song",
       "chapters, composer"},
      {"ffmpeg -i in.wav -i chapters -map_metadata 1 -map_chapters -1 a.flac", "o.wav", "Song", ""},
      {"ffmpeg -i in.wav -i chapters -map_metadata 1 -map_chapters -1 a.flac", "o.w64", "",
       "composer, title"},
      {"ffmpeg -i in.wav -i c.png -map 0 -map 1 -c:v copy -disposition:v attached_pic a.flac",
       "o.caf", "", "pictures"},
      {"ffmpeg -i in.wav -bitexact -f wv - | cat - ape > a.wv", "o.flac", "", "pictures"},
  }));
  const Containers box;
  box.write("chapters",
            ";FFMETADATA1\ntitle=Song\ncomposer=Anon\n[CHAPTER]\nTIMEBASE=1/"
            "1000\nSTART=0\nEND=500\ntitle=Verse\n");
  box.shell("ffmpeg -f lavfi -i color=s=8x8 -frames 1 c.png");
  const std::string picture = std::string("c.png\0", 6) + box.read("c.png");
  const std::string item = bytes_of(picture.size(), 4) + bytes_of(2, 4) +
                           std::string("Cover Art (Front)\0", 18) + picture;
  box.write("ape", item + "APETAGEX" + bytes_of(2000, 4) + bytes_of(item.size() + 32, 4) +
                       bytes_of(1, 16));
  box.shell(make);
  const Outcome outcome = box.copy("a.*", output);
  CAPTURE(make, output);
  CHECK(outcome.code == 0);
  CHECK(
      outcome.err ==
      (noted.empty() ? "" : fmt::format("tapegraph: note: left out of '{}': {}\n", output, noted)));
  CHECK_THAT(box.shell("ffprobe -show_format -show_chapters " + output).out, Contains(kept));
}

TEST_CASE("a stale gain is dropped, from and to every container") {
  const Containers box;
  const std::string from = GENERATE("-write_id3v2 1 a.aiff", "a.mp3", "a.flac", "a.ogg");
  box.shell("ffmpeg -i in.wav -metadata replaygain_track_gain='-7.5 dB' -metadata composer=Anon " +
            from);
  for (const std::string to : {"o.aiff", "o.wav", "o.mp3", "o.flac"}) {
    CAPTURE(from, to);
    CHECK(box.copy("a.*", to).err.empty());
    CHECK_THAT(box.read(to), Contains("Anon") && !Contains("-7.5 dB"));
  }
}

TEST_CASE("a file that ffmpeg knows is read, or the true cause is named") {
  const Containers box;
  box.shell(
      "ffmpeg -f lavfi -i color=s=720x576:r=25:d=1 -i in.wav -pix_fmt yuv420p a.dv; sox in.wav -b "
      "32 l.wav; flac -s l.wav");
  CHECK(peak(difference(box.heard("a.dv").channels[0], read_audio(box / "in.wav").channels[0])) ==
        0);
  const Outcome deep = box.copy("l.flac");
  if (deep.code != 0) CHECK_THAT(deep.err, Contains("needs ffmpeg 6"));
  box.write("list.m4a", "ffconcat version 1.0\nfile in.wav\n");
  CHECK_THAT(box.copy("list.m4a").err, Contains("'concat', a format that could open other files"));
}

}  // namespace tapegraph::test
