// Files in and files out.
#include <sndfile.h>

#include <filesystem>

#include "engine/errors.hpp"
#include "hosts/offline/render.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

constexpr const char* wire = "connect: [in -> out]";

/// Writes with libsndfile alone, so that the host's reader is tested against something else.
std::string make_file(const std::string& path, int format, const Samples& interleaved,
                      int channels = 1, int rate = 48000) {
  SF_INFO info{0, rate, channels, format, 0, 0};
  SNDFILE* file = sf_open(path.c_str(), SFM_WRITE, &info);
  REQUIRE(file != nullptr);
  sf_set_string(file, SF_STR_TITLE, "Take 1");
  sf_write_float(file, interleaved.data(), static_cast<sf_count_t>(interleaved.size()));
  sf_close(file);
  return path;
}

struct Contents {
  SF_INFO info{};
  std::vector<double> samples;
  std::string title;

  explicit Contents(const std::string& path) {
#ifdef _WIN32
    SNDFILE* file = sf_wchar_open(std::filesystem::path(path).c_str(), SFM_READ, &info);
#else
    SNDFILE* file = sf_open(path.c_str(), SFM_READ, &info);
#endif
    REQUIRE(file != nullptr);
    if (const char* text = sf_get_string(file, SF_STR_TITLE)) title = text;
    samples.resize(
        static_cast<std::size_t>(std::min<sf_count_t>(info.frames, 1 << 20) * info.channels));
    samples.resize(static_cast<std::size_t>(
        sf_read_double(file, samples.data(), static_cast<sf_count_t>(samples.size()))));
    sf_close(file);
  }
};

RenderResult render_file(const std::string& graph, const std::string& input,
                         const std::string& output, bool strict = false) {
  return render({.patch = patch_of(graph), .input = input, .output = output, .strict = strict});
}

}  // namespace

TEST_CASE("a wire keeps the format and every sample") {
  const auto [name, format] =
      GENERATE(table<std::string, int>({{"a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_U8},
                                        {"a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16},
                                        {"a.WAV", SF_FORMAT_WAVEX | SF_FORMAT_PCM_24},
                                        {"a.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT},
                                        {"a.wav", SF_FORMAT_WAV | SF_FORMAT_DOUBLE},
                                        {"a.wav", SF_FORMAT_WAV | SF_FORMAT_ULAW},
                                        {"a.wav", SF_FORMAT_RF64 | SF_FORMAT_PCM_24},
                                        {"a.wav", SF_FORMAT_WAV | SF_FORMAT_ALAW},
                                        {"a.aiff", SF_FORMAT_AIFF | SF_FORMAT_FLOAT},
                                        {"a.caf", SF_FORMAT_CAF | SF_FORMAT_DOUBLE},
                                        {"a.w64", SF_FORMAT_W64 | SF_FORMAT_PCM_16},
                                        {"a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16},
                                        {"a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
                                        {"a.aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_24},
                                        {"a.caf", SF_FORMAT_CAF | SF_FORMAT_ALAC_24},
                                        {"a.voc", SF_FORMAT_VOC | SF_FORMAT_PCM_16}}));
  const Sandbox box;
  const Contents input(make_file(box / name, format, noise(1, 0.5, 44100), 2, 44100));
  const std::string path = box / ("\u30C6\u30FC\u30D7 " + name);
  CAPTURE(name, format);
  CHECK(render_file(wire, box / name, path).diagnostics.empty());
  const Contents output(path);
  CHECK(output.info.format == input.info.format);
  CHECK(output.info.samplerate == 44100);
  CHECK(output.info.channels == 2);
  CHECK((output.samples == input.samples));
  CHECK(output.title == input.title);
}

TEST_CASE("another container gets the nearest sample format and the exact length") {
  const auto [from, to, expected] = GENERATE(table<int, std::string, int>(
      {{SF_FORMAT_WAV | SF_FORMAT_FLOAT, "o.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
       {SF_FORMAT_WAV | SF_FORMAT_PCM_32, "o.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
       {SF_FORMAT_WAV | SF_FORMAT_PCM_U8, "o.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_S8},
       {SF_FORMAT_FLAC | SF_FORMAT_PCM_16, "o.aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16},
       {SF_FORMAT_OGG | SF_FORMAT_VORBIS, "o.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_24},
       {SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, "o.ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
       {SF_FORMAT_OGG | SF_FORMAT_OPUS, "o.mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III},
       {SF_FORMAT_WAV | SF_FORMAT_PCM_16, "o.opus", SF_FORMAT_OGG | SF_FORMAT_OPUS}}));
  const Sandbox box;
  CAPTURE(from, to);
  CHECK(render_file("tc260", make_file(box / "in", from, sine(440, 0.5, 0.5, 48000)), box / to)
            .diagnostics.empty());
  const Contents output(box / to);
  CHECK(output.info.format == expected);
  CHECK(output.samples.size() == 24000);
}

TEST_CASE("compressed and big-endian WAVs, and up to 64 channels, come through") {
  const auto [format, channels] =
      GENERATE(table<int, int>({{SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM, 2},
                                {SF_FORMAT_WAV | SF_FORMAT_MS_ADPCM, 2},
                                {SF_FORMAT_WAV | SF_FORMAT_GSM610, 1},
                                {SF_FORMAT_WAV | SF_FORMAT_PCM_24 | SF_ENDIAN_BIG, 3},
                                {SF_FORMAT_WAV | SF_FORMAT_PCM_32, 64},
                                {SF_FORMAT_WAVEX | SF_FORMAT_FLOAT, 19}}));
  const Sandbox box;
  const Contents input(
      make_file(box / "in.wav", format, sine(100, 0.5, 64 * 57 / 8000.0, 8000), channels, 8000));
  CAPTURE(format, channels);
  CHECK(render_file(wire, box / "in.wav", box / "o.wav").diagnostics.empty());
  const Contents output(box / "o.wav");
  REQUIRE(output.samples.size() == input.samples.size());
  double worst = 0;
  for (std::size_t i = 0; i < input.samples.size(); ++i)
    worst = std::max(worst, std::abs(output.samples[i] - input.samples[i]));
  CHECK(worst < 1e-7);
}

TEST_CASE("reducing the depth dithers, from the seed") {
  const Sandbox box;
  constexpr double step = 0x1p-15;
  const double level = GENERATE(0.0, 0.25, 0.5);
  const std::string input = make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT,
                                      Samples(100'000, static_cast<float>(level * step)), 2);
  const auto reduced = [&](std::uint64_t seed, std::size_t block, bool dither = true) {
    RenderJob job{patch_of(wire), input, box / "o.wav", block, 0, SampleFormat::pcm16};
    job.patch.seed = seed;
    job.dither = dither;
    render(job);
    return Contents(box / "o.wav").samples;
  };
  // With triangular dither the error has a mean of 0 and a variance of 1/4, whatever the signal.
  const std::vector<double> out = reduced(1, 4096);
  double mean = 0;
  double variance = 0;
  for (const double sample : out) {
    mean += (sample / step - level) / 100'000;
    variance += std::pow(sample / step - level, 2) / 100'000;
  }
  CHECK(mean == near(0, 0.01));
  CHECK(variance == near(0.25, 0.01));
  CHECK((reduced(1, 7) == out));
  CHECK((reduced(2, 4096) != out));
  CHECK((reduced(1, 4096, false) == std::vector(100'000, std::round(level) * step)));
}

TEST_CASE("a long Vorbis file is written in pieces, as one call would overflow the stack") {
  const Sandbox box;
  write_audio(box / "o.ogg", Audio::of(Samples(2'400'000), 48000));
  CHECK(Contents(box / "o.ogg").info.frames == 2'400'000);
}

TEST_CASE("the latency is taken out, whatever the length") {
  const std::size_t frames = GENERATE(0U, 1U, 100U, 8191U, 8192U, 8193U);
  const std::string name = GENERATE("o.wav", "o.flac");
  const Sandbox box;
  Samples input(frames);
  if (frames > 0) input.back() = 0.5F;
  render({.patch = patch_of(chain({"transport, range: 200 ms"})),
          .input = make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT, input),
          .output = box / name,
          .dither = false});
  CHECK((Contents(box / name).samples == std::vector<double>(input.begin(), input.end())));
}

TEST_CASE("clipping is clamped and counted, and rounding is to the nearest") {
  const Sandbox box;
  const std::string input =
      make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT, {1.01F, -3, 1, -1, 0.5F});
  const auto [name, format, top] = GENERATE(
      table<std::string, SampleFormat, double>({{"o.wav", SampleFormat::pcm16, 1 - 0x1p-15},
                                                {"o.wav", SampleFormat::pcm24, 1 - 0x1p-23},
                                                {"o.wav", SampleFormat::pcm32, 1 - 0x1p-31},
                                                {"o.aiff", SampleFormat::pcm24, 1 - 0x1p-23},
                                                {"o.flac", SampleFormat::pcm16, 1 - 0x1p-15}}));
  const RenderResult result = render({.patch = patch_of(wire),
                                      .input = input,
                                      .output = box / name,
                                      .format = format,
                                      .dither = false});
  CHECK(result.clipped == 2);
  CHECK_THAT(result.diagnostics.at(0).full_message(),
             Contains("2 samples") && Contains("+9.54 dBFS"));
  CHECK(Contents(box / name).samples == std::vector{top, -1.0, top, -1.0, 0.5});

  CHECK(render_file(wire, input, box / "float.wav").clipped == 0);
  CHECK(Contents(box / "float.wav").samples[1] == -3);

  make_file(box / "small.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, {3.0F / 32767, -1.0F / 32767});
  render_file(chain({"gain, scale: 0.3"}), box / "small.wav", box / "o.wav");
  CHECK(Contents(box / "o.wav").samples == std::vector{0x1p-15, 0.0});
}

TEST_CASE("bad samples are named, and strict refuses the file") {
  const Sandbox box;
  const std::string input = make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT,
                                      {0.5F, 0, 0, 0, 0, std::nanf(""), HUGE_VALF, 0}, 2);
  CHECK(render_file(wire, input, box / "o.flac", true).status == RenderResult::Status::bad_file);
  CHECK(box.files() == Settings{"in.wav"});
  const RenderJob job{
      .patch = patch_of(wire), .input = input, .output = box / "o.flac", .dither = false};
  CHECK_THAT(render(job).diagnostics.at(0).full_message(),
             Contains("2 samples") && Contains("first at frame 2"));
  CHECK(Contents(box / "o.flac").samples == std::vector<double>{0.5, 0, 0, 0, 0, 0, 0, 0});
}

TEST_CASE("a truncated file gives a warning") {
  const int format =
      GENERATE(SF_FORMAT_WAV | SF_FORMAT_PCM_16, SF_FORMAT_RF64 | SF_FORMAT_PCM_16,
               SF_FORMAT_W64 | SF_FORMAT_PCM_16, SF_FORMAT_AIFF | SF_FORMAT_PCM_16,
               SF_FORMAT_CAF | SF_FORMAT_PCM_16, SF_FORMAT_OGG | SF_FORMAT_OPUS,
               SF_FORMAT_AU | SF_FORMAT_PCM_16, SF_FORMAT_FLAC | SF_FORMAT_PCM_16,
               SF_FORMAT_OGG | SF_FORMAT_VORBIS, SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III);
  const Sandbox box;
  const std::string input = make_file(box / "in", format, noise(0.2, 2, 48000));
  std::filesystem::resize_file(input, std::filesystem::file_size(input) * 2 / 3);
  CAPTURE(format);
  const RenderResult result = render_file(wire, input, box / "o.wav");
  REQUIRE(result.diagnostics.size() == 1);
  CHECK_THAT(result.diagnostics[0].full_message(), Contains("truncated"));
}

TEST_CASE("the output may replace the input, and two renders give the same bytes") {
  const Sandbox box;
  const std::string input =
      make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT, noise(0.2, 1, 48000));
  render_file("tc260", input, box / "o.wav");
  render_file("tc260", input, input);
  CHECK((box.read("in.wav") == box.read("o.wav")));
  for (const std::string name : {"o.wav", "o.rf64", "o.aiff"}) {
    render_file(wire, input, box / name);
    CHECK(box.read(name).find("PEAK") == std::string::npos);  // it would hold the time of day
  }
}

TEST_CASE("a later render gives the same bytes, or in Ogg the same samples") {
  const Sandbox box;
  const std::string input =
      make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT, noise(0.2, 0.2, 48000));
  const Settings endings{".wav",  ".rf64", ".w64", ".aiff", ".caf",
                         ".flac", ".mp3",  ".ogg", ".opus"};
  for (const std::string& ending : endings) render_file(wire, input, box / "a" + ending);
  box.shell("sleep 1.1");  // time stamps are in seconds
  for (const std::string& ending : endings) {
    CAPTURE(ending);
    render_file(wire, input, box / "b" + ending);
    CHECK((Contents(box / "a" + ending).samples == Contents(box / "b" + ending).samples));
    if (ending[1] != 'o') CHECK((box.read("a" + ending) == box.read("b" + ending)));
  }
}

TEST_CASE("what a codec cannot hold is named") {
  const auto [name, rate, channels, message] = GENERATE(table<std::string, int, int, std::string>(
      {{"o.opus", 44100, 2, "8000, 12000, 16000, 24000, and 48000"},
       {"o.mp3", 96000, 2, "44100, and 48000"},
       {"o.mp3", 48000, 3, "one or two channels"},
       {"o.ogg", 384000, 2, "up to 200 kHz"},
       {"o.flac", 48000, 9, "cannot hold 9 channels"}}));
  const Sandbox box;
  const std::string input =
      make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, Samples(1800), channels, rate);
  CHECK_THROWS_WITH(render_file(wire, input, box / name), Contains(message));
  CHECK(box.files() == Settings{"in.wav"});
}

TEST_CASE("files that cannot be read or written are named with the cause") {
  const Sandbox box;
  const std::string good =
      make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, {0}, 1, 44100);
  CHECK_THROWS_WITH(render_file(wire, box / "none.wav", box / "o.wav"),
                    Contains("none.wav': No such file"));
  CHECK_THROWS_WITH(
      render_file(wire, box.write("text.wav", "some words, and no audio"), box / "o.wav"),
      Contains("not audio"));
  CHECK_THROWS_WITH(
      render_file(wire, make_file(box / "slow.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, {0}, 1, 4000),
                  box / "o.wav"),
      Contains("4000 Hz"));
  CHECK_THROWS_WITH(render_file(wire, good, box / "none/o.wav"), Contains("folder does not exist"));
  CHECK_THROWS_WITH(render_file(wire, good, box / "o.flca"), Contains("did you mean 'flac'?"));
  CHECK_THROWS_WITH(render_file(wire, good, box / "o.opus"), Contains("44100 Hz"));
  CHECK_THROWS_AS(render({.patch = patch_of(wire),
                          .input = good,
                          .output = box / "o.flac",
                          .format = SampleFormat::float32}),
                  UsageError);
  CHECK(box.files() == Settings{"in.wav", "slow.wav", "text.wav"});
}

TEST_CASE("a WAV that would pass 4 GiB becomes RF64") {
  AudioFormat source{48000, 2, SF_FORMAT_WAV | SF_FORMAT_PCM_24, 600'000'000};
  CHECK(choose_format("o.wav", source, SampleFormat::same).code ==
        (SF_FORMAT_WAV | SF_FORMAT_PCM_24));
  CHECK(choose_format("o.wav", source, SampleFormat::float32).code ==
        (SF_FORMAT_RF64 | SF_FORMAT_FLOAT));
  source.code = SF_FORMAT_WAVEX | SF_FORMAT_FLOAT;
  CHECK(choose_format("no_ending", source, SampleFormat::same).code ==
        (SF_FORMAT_RF64 | SF_FORMAT_FLOAT));
}

TEST_CASE("a tail lets the repeats ring out, and ends a loop that never decays") {
  const Sandbox box;
  const std::string input = make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT, {0.5F});
  const std::string loop =
      "nodes: {d: {type: delay, time: 100 ms}}\nconnect: [in -> d -> d -> out]";
  render({.patch = patch_of(loop), .input = input, .output = box / "o.wav", .tail = 1});
  const Contents output(box / "o.wav");
  REQUIRE(output.samples.size() == 48001);
  CHECK(output.samples.back() == 0.5);
  CHECK(std::count(output.samples.begin(), output.samples.end(), 0.5) == 10);
}

TEST_CASE("normalizing scales before any clamping") {
  const Sandbox box;
  const std::string input = make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_24,
                                      sweep(20, 2000, 0.5, 1, 48000), 2);
  const double level = GENERATE(0, -6);
  const RenderResult result = render({.patch = patch_of(chain({"gain, gain: 30"})),
                                      .input = input,
                                      .output = box / "o.wav",
                                      .normalize = level});
  CHECK(result.diagnostics.empty());
  CHECK(null_depth(read_audio(box / "o.wav"), through(chain({"gain, scale: 2"}), read_audio(input),
                                                      {"a.gain=" + std::to_string(level)})) < -100);
  CHECK(box.files() == Settings{"in.wav", "o.wav"});
}

TEST_CASE("a tap has the node's rate and units, and is in step with the input") {
  const Sandbox box;
  const std::string input =
      make_file(box / "in.wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT, impulse(0.2, 0.5, 0.25, 48000));
  const std::string graph = R"(nodes:
  up:    {type: resampler, to: 4x}
  head:  {type: record_head}
  split: {type: crossover}
  late:  {type: transport, range: 400 ms}
connect: [in -> up -> head, in -> split -> out, in -> late])";
  render(
      {.patch = patch_of(graph),
       .input = input,
       .output = box / "o.wav",
       .block = 100,
       .taps = {
           {"head", box / "h.wav"}, {"split.low", box / "low.wav"}, {"late", box / "late.wav"}}});
  const Contents head(box / "h.wav");
  CHECK(head.info.samplerate == 192000);
  REQUIRE(head.samples.size() == 48000);
  CHECK(head.samples[38400] == Approx(25e3));
  CHECK(read_audio(box / "low.wav") == read_audio(box / "o.wav"));
  CHECK(read_audio(box / "late.wav") == read_audio(input));
}

}  // namespace tapegraph::test
