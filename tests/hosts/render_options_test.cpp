// Loops, albums, stems, loudness, rates and tails.
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"
#include "tools/compare/loudness.hpp"

namespace tapegraph::test {
namespace {

struct Renders : Sandbox {
  Renders() { write("wire.yaml", "tapegraph: 1\nconnect: [in -> out]"); }

  /// `line` has the graph and the options.
  Audio render(const Audio& input, const std::string& line) const {
    write_audio(*this / "in.wav", input);
    const Outcome outcome = shell("tapegraph render " + line + " in.wav out.wav");
    CAPTURE(line, outcome.err);
    REQUIRE(outcome.code == 0);
    return read_audio(*this / "out.wav");
  }
};

Audio two_tones() {
  Samples sum = sine(55, 0.25, 1, 48000);
  std::ranges::transform(sum, sine(440, 0.25, 1, 48000), sum.begin(), std::plus());
  return Audio::of(sum, 48000);
}

Audio twice(Audio audio) {
  for (Samples& channel : audio.channels) {
    const Samples once = channel;
    channel.insert(channel.end(), once.begin(), once.end());
  }
  return audio;
}

Audio above(const std::string& frequency, const Audio& audio) {
  const std::string filter = "filter, mode: highpass, order: 8, frequency: " + frequency;
  return through(chain({filter, filter}), audio);
}

}  // namespace

TEST_CASE("a loop has no click and no dip at its seam, with wobble", "[plain]") {
  const std::string machine =
      GENERATE("tc260", "chow", "studer", "revox", "akai", "tascam", "cassette", "studer_a820",
               "revox_a77", "akai_4000d", "tascam_424", "tape_echo");
  CAPTURE(machine);
  const Audio looped = twice(Renders().render(
      two_tones(),
      machine + (machine == "chow" ? " --set wow_depth=0.3" : " --set noise=0") + " --loop"));
  REQUIRE(looped.frames() == 96000);
  const Audio treble = above("4 kHz", looped);
  CHECK(to_db(peak(treble.part(0, 0.98, 1.02))) <
        std::max(-90.0, to_db(peak(treble.part(0, 0.2, 0.95))) + 6));
  const auto level = [&](double at) {
    return level_db(looped.part(0, at - 1 / 110.0, at + 1 / 110.0), 440, 48000);
  };
  CHECK(level(0.995) == near((level(0.995 - 2 / 55.0) + level(0.995 + 2 / 55.0)) / 2, 0.5));
}

TEST_CASE("a loop's echoes come round into its start, and its automation starts with it") {
  const Renders box;
  CHECK(null_depth(box.render(two_tones(), "wire.yaml --loop"), two_tones()) < -140);
  box.write("g.yaml", R"(tapegraph: 1
nodes: {d: {type: delay, time: 0.7 s}, back: {type: gain, scale: 0.5}, fader: {type: gain}}
connect: [in -> d -> fader -> out, d -> back -> d]
automation: {fader.scale: [[0.4 s, 1], [0.4 s, 0]]})");
  // Echo n is at 0.5 + 0.7 n seconds, and every tenth one falls on the same place.
  const Samples out =
      box.render(Audio::of(impulse(0.5, 1, 1, 48000), 48000), "g.yaml --loop").channels[0];
  CHECK(out[9600] == near(1 / (1 - std::pow(0.5, 10)), 1e-4));
  CHECK(out[14400] == near(0.125 / (1 - std::pow(0.5, 10)), 1e-4));
  CHECK(out[43200] == 0);
  CHECK(box.shell("tapegraph render g.yaml in.wav o.wav --loop --tail 1").code == 2);
}

TEST_CASE("a piece that is cut in three and rendered gapless is the piece rendered whole") {
  const std::string rate = GENERATE("48000", "44100");
  const Renders box;
  const Audio whole = box.render(music(1, 48000), "tape_echo --tail 0.1 --rate " + rate);
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: [c.wav, a.wav, b.wav], graphs: tape_echo, gapless: "
            "true, tail: 0.1, rate: " +
                rate + ", output: 'out/{stem}.wav'}]");
  box.shell(
      "for cut in c:0:8192 a:8192:20001 b:20001:48000; do IFS=: read n s e <<< $cut; ffmpeg -i "
      "in.wav -af atrim=start_sample=$s:end_sample=$e -c pcm_f32le $n.wav; done");
  CHECK(json_from(box, "tapegraph batch jobs.yaml")["failed"] == 0);
  Samples joined;
  for (const char* name : {"out/c.wav", "out/a.wav", "out/b.wav"})
    std::ranges::copy(read_audio(box / name).channels[1], std::back_inserter(joined));
  CHECK((joined == whole.channels[1]));
  CHECK(static_cast<double>(read_audio(box / "out/c.wav").frames()) ==
        std::round(8192 * whole.rate / 48000));
  CHECK(json_from(box, "tapegraph batch jobs.yaml")["rendered"] == 0);
  CHECK(json_from(box, "rm out/b.wav; tapegraph batch jobs.yaml")["rendered"] == 1);
}

TEST_CASE("stems hiss apart and wow together") {
  const std::string machine = GENERATE("tc260", "cassette");
  const Audio rest = Audio::of(silence(0.5, 48000), 48000);
  const Audio one = above("1 kHz", through(machine, rest));
  Samples sum = one.channels[0];
  for (int track = 1; track < 8; ++track)
    std::ranges::transform(
        sum, above("1 kHz", through(machine, rest, {"track=" + std::to_string(track)})).channels[0],
        sum.begin(), std::plus());
  CHECK(to_db(rms(sum) / rms(one)) == near(9.03, 0.3));
  const Renders box;
  CHECK(box.render(music(0.3, 48000), machine + " --set noise=0 --track 5") ==
        box.render(music(0.3, 48000), machine + " --set noise=0"));
}

TEST_CASE(
    "a batch says once that its inputs share a hiss, can number them, and can vary the seed") {
  const Renders box;
  for (const char* name : {"b.wav", "c.wav"})
    write_audio(box / name, Audio::of(silence(0.05, 48000), 48000));
  const auto batch = [&](const std::string& more) {
    box.write(
        "jobs.yaml",
        "tapegraph: 1\njobs: [{inputs: '?.wav', graphs: tc260, output: 'out/{stem}{seed}.wav'" +
            more + "}]");
    return box.shell("tapegraph batch jobs.yaml 2>&1 | grep -c 'same hiss'").out;
  };
  CHECK(batch(", vary: {seed: [0, 7]}") == "1\n");
  CHECK(box.read("out/b0.wav") == box.read("out/c0.wav"));
  CHECK(read_audio(box / "out/b7.wav") == box.render(read_audio(box / "b.wav"), "tc260 --seed 7"));
  CHECK(batch(", track: auto") == "0\n");
  const std::string numbered = box.read("out/c0.wav");
  CHECK((box.read("out/b0.wav") != numbered));
  box.shell("cp b.wav a.wav; rm -r out");
  batch(", track: auto");
  CHECK((box.read("out/c0.wav") == numbered));
}

TEST_CASE("matched loudness is the input's, unless a peak forbids it") {
  const Renders box;
  const Audio song = music(2, 48000);
  CHECK(loudness(box.render(song, "tc260 --set drive=24dB --match-loudness")) ==
        near(loudness(song), 0.01));
  CHECK(to_db(peak(box.render(song, "wire.yaml --match-loudness --peak -30").channels[0])) <
        -29.999);
  CHECK_THAT(box.shell("tapegraph render wire.yaml in.wav o.wav --match-loudness --peak -30").err,
             Contains("quieter than the input"));
}

TEST_CASE("a tail does not change the matched level of a short sound") {
  const double seconds = GENERATE(0.05, 0.44);
  const std::string tail = GENERATE("0", "0.1", "5");
  const Audio out = Renders().render(Audio::of(sine(500, 0.5, seconds, 48000), 48000),
                                     "wire.yaml --match-loudness --tail " + tail);
  CHECK(peak(out.channels[0]) == near(0.5, 0.001));
}

TEST_CASE("a true peak counts what lies between the samples") {
  // A quarter of the rate, sampled at 45 degrees: the samples are 3 dB under the wave.
  Samples wave(48000);
  for (std::size_t n = 0; n < wave.size(); ++n)
    wave[n] = static_cast<float>(std::sin(pi * static_cast<double>(n) / 48000) *
                                 std::sin(pi * (static_cast<double>(n) / 2 + 0.25)));
  CHECK(to_db(peak(Renders()
                       .render(Audio::of(wave, 48000), "wire.yaml --true-peak --peak -1")
                       .channels[0])) == near(-4.01, 0.15));
}

TEST_CASE("another rate keeps a tone's time, level and purity") {
  const std::string option = GENERATE("", " --loop");
  const Audio out = Renders().render(Audio::of(sine(1000, 0.5, 1, 44100), 44100),
                                     "wire.yaml --rate 96k" + option);
  REQUIRE(out.frames() == 96000);
  CHECK(to_db(peak(difference(out.part(0, 0.1, 0.9),
                              Audio::of(sine(1000, 0.5, 1, 96000), 96000).part(0, 0.1, 0.9)))) <
        -120);
}

TEST_CASE("an automatic tail ends when the echoes are under the hiss, or at its limit") {
  const Renders box;
  box.write("g.yaml", R"(tapegraph: 1
nodes: {d: {type: delay, time: 0.5 s}, back: {type: gain, gain: -20 dB}, hiss: {type: hiss, level: -80 dB}}
connect: [in -> d -> hiss -> out, d -> back -> d])");
  // The echoes are at -10, -30, -50, -70 and -90 dBFS RMS, so the fourth is the last.
  const Audio burst = Audio::of(sine(1000, from_db(-7), 0.1, 8000), 8000);
  CHECK(box.render(burst, "g.yaml --tail auto").seconds() == near(2.1 + 0.05, 0.051));
  CHECK_THAT(box.shell("tapegraph render g.yaml in.wav o.wav --tail auto --set back.gain=0").err,
             Contains("had not died after 60 s"));
  CHECK_THAT(box.shell("tapegraph render g.yaml in.wav o.wav --loop --set back.gain=0").err,
             Contains("may jump at its seam"));
}

TEST_CASE("lossy outputs take a bit rate or a quality, and say if their peak grows") {
  const Renders box;
  write_audio(box / "in.wav", Audio::of(noise(0.2, 3, 44100), 44100, 2), SampleFormat::pcm16);
  const auto kilobits = [&](const std::string& rest) {
    REQUIRE(box.shell("rm -f o.*; tapegraph render wire.yaml in.wav " + rest).code == 0);
    return std::stod(box.shell("cat o.* | wc -c").out) * 8 / 3000;
  };
  CHECK(kilobits("o.mp3 --bitrate 320k") == near(320, 10));
  CHECK(kilobits("o.mp3 --bitrate 96") == near(96, 4));
  CHECK(kilobits("o.opus --rate 48000 --bitrate 64k") == near(64, 16));
  CHECK(kilobits("o.ogg --quality 9") > 2 * kilobits("o.ogg --quality 1"));
  CHECK(kilobits("o.mp3 --quality 10") > 2 * kilobits("o.mp3 --quality 0"));
  CHECK(box.shell("tapegraph render wire.yaml in.wav o.flac --quality 5").code == 2);
  const Outcome outcome = box.shell(
      "sox -n square.wav synth 1 square 300; tapegraph render wire.yaml square.wav p.mp3 --bitrate "
      "32 --normalize --strict");
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.err, Contains("decodes to a peak of +"));
}

TEST_CASE("dither can be asked for at the same depth") {
  const Renders box;
  write_audio(box / "a.wav", Audio::of(silence(1, 48000), 48000), SampleFormat::pcm16);
  box.shell("tapegraph render wire.yaml a.wav o.wav --dither");
  CHECK(rms(read_audio(box / "o.wav")) * 32768 == near(0.5, 0.01));
}

TEST_CASE("each track has its own dither, which runs on through a gapless job") {
  const Renders box;
  const Audio second = Audio::of(silence(1, 48000), 48000);
  const Samples whole = box.render(twice(second), "wire.yaml --format pcm16").channels[0];
  const Samples other = box.render(twice(second), "wire.yaml --format pcm16 --track 1").channels[0];
  CHECK(to_db(rms(difference(whole, other)) / rms(whole)) == near(3.01, 0.1));
  write_audio(box / "a.wav", second);
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: [a.wav, b.wav], graphs: wire.yaml, gapless: true, "
            "format: pcm16, output: 'out/{stem}.wav'}]");
  box.shell("cp a.wav b.wav; tapegraph batch jobs.yaml");
  CHECK(
      std::ranges::equal(read_audio(box / "out/b.wav").channels[0], std::span(whole).last(48000)));
}

TEST_CASE("a suite's case takes the options of a render") {
  const Renders box;
  box.render(two_tones(), "tc260 --loop --track 3 --rate 44100 --match-loudness");
  box.write("s.yaml",
            "tapegraph: 1\ncases: [{name: a, graph: tc260, input: in.wav, golden: out.wav, loop: "
            "true, track: 3, output_rate: 44100, match_loudness: true}]");
  CHECK(box.shell("tapegraph test s.yaml").code == 0);
}

TEST_CASE(
    "a bias that cannot be sampled does not sound, and one that spoils the line-up is announced") {
  CHECK(to_db(peak(through("studer_a820", silence(0.1, 48000), 48000,
                           {"oversampling=1x", "noise=0"}))) < -120);
  CHECK_THAT(messages_of("studer_a820", {"oversampling=1x"}), Contains("there is no bias"));
  CHECK_THAT(messages_of("studer_a820", {"oversampling=8x"}), Contains("spoils the line-up"));
  CHECK(messages_of("studer_a820", {"oversampling=16x"}).empty());
}

TEST_CASE("an automatic track does not depend on how the paths are typed") {
  const Renders box;
  write_audio(box / "a.wav", Audio::of(silence(0.05, 48000), 48000));
  box.write("jobs.yaml", "tapegraph: 1\njobs: [{inputs: '" + std::string(box / "a.wav") +
                             "', graphs: tc260, track: auto, output: 'out/{track}.wav'}]");
  CHECK(box.shell("for list in jobs.yaml $PWD/jobs.yaml; do tapegraph batch $list >&2; done; ls "
                  "out | wc -l")
            .out == "1\n");
}

TEST_CASE("a shared hiss is found across jobs, and in an echo") {
  const Renders box;
  write_audio(box / "a.wav", Audio::of(silence(0.05, 48000), 48000));
  box.write("jobs.yaml",
            "tapegraph: 1\ngraphs: tape_echo\noutput: 'out/{stem}.wav'\njobs: [{inputs: a.wav}, "
            "{inputs: b.wav}]");
  CHECK_THAT(box.shell("cp a.wav b.wav; tapegraph batch jobs.yaml").err, Contains("same hiss"));
}

TEST_CASE("an automatic tail waits for a delay that has grown") {
  const Renders box;
  box.write("g.yaml", R"(tapegraph: 1
nodes: {d: {type: delay, glide: 0 ms}}
connect: [in -> d -> out]
automation: {d.time: [[0 s, 50 ms], [0.1 s, 1500 ms]]})");
  const Audio out = box.render(Audio::of(impulse(0.4, 1, 0.5, 8000), 8000), "g.yaml --tail auto");
  REQUIRE(out.seconds() == near(0.4 + 1.5 + 0.05, 0.051));
  CHECK(peak(out.part(0, 1.89, 1.91)) == near(1, 1e-3));
}

}  // namespace tapegraph::test
