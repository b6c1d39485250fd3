// `tapegraph play` through the real PortAudio and a real JACK server.
#include <jack/jack.h>

#include <atomic>
#include <future>
#include <nlohmann/json.hpp>

#include "hosts/realtime/devices.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/jack_server.hpp"

namespace tapegraph::test {
namespace {

using nlohmann::json;

void write_tone(const Sandbox& box, double level = 0.125) {
  write_audio(box / "tone.wav", Audio::of(sine(100, level, 1, 48000), 48000));
}

std::string gain_graph(const std::string& scale) {
  return "tapegraph: 1\n" + chain({"gain, scale: " + scale});
}

/// Two clients, so that the player stands between them in one cycle of the server.
class Bench {
 public:
  Bench(Samples signal, std::size_t frames) : signal_(std::move(signal)), heard_(frames) {
    for (const std::size_t side : {0U, 1U}) {
      clients_[side] = jack_client_open(side == 0 ? "source" : "sink", JackNoStartServer, nullptr);
      REQUIRE(clients_[side] != nullptr);
      ports_[side] = jack_port_register(clients_[side], "port", JACK_DEFAULT_AUDIO_TYPE,
                                        side == 0 ? JackPortIsOutput : JackPortIsInput, 0);
      jack_set_process_callback(clients_[side], side == 0 ? send : hear, this);
      jack_activate(clients_[side]);
    }
  }
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;
  ~Bench() {
    for (jack_client_t* client : clients_) jack_client_close(client);
  }

  Samples through(const std::string& player) {
    connect("source:port", player + ":in_0");
    connect(player + ":out_0", "sink:port");
    for (int i = 0; i < 10; ++i) pause();
    running_ = true;
    for (int tries = 0; heard_count_ < heard_.size() && tries < 30'000; ++tries) pause();
    return heard_;
  }

 private:
  static void pause() { std::this_thread::sleep_for(std::chrono::milliseconds(20)); }

  /// The player's ports appear one by one.
  void connect(const std::string& from, const std::string& to) {
    for (int tries = 0; jack_connect(clients_[0], from.c_str(), to.c_str()) != 0; ++tries) {
      REQUIRE(tries < 30'000);
      pause();
    }
  }

  static int send(jack_nframes_t frames, void* user) {
    Bench& self = *static_cast<Bench*>(user);
    auto* out = static_cast<float*>(jack_port_get_buffer(self.ports_[0], frames));
    for (std::size_t i = 0; i < frames; ++i)
      out[i] = self.running_ && self.sent_count_ < self.signal_.size()
                   ? self.signal_[self.sent_count_++]
                   : 0;
    return 0;
  }

  static int hear(jack_nframes_t frames, void* user) {
    Bench& self = *static_cast<Bench*>(user);
    const auto* in = static_cast<const float*>(jack_port_get_buffer(self.ports_[1], frames));
    for (std::size_t i = 0; i < frames && self.running_ && self.heard_count_ < self.heard_.size();
         ++i) {
      self.heard_[self.heard_count_] = in[i];
      ++self.heard_count_;
    }
    return 0;
  }

  Samples signal_;
  Samples heard_;
  std::size_t sent_count_ = 0;
  std::atomic<std::size_t> heard_count_ = 0;
  std::atomic<bool> running_ = false;
  std::array<jack_client_t*, 2> clients_{};
  std::array<jack_port_t*, 2> ports_{};
};

/// The first frame at which `part` lies in `whole`, exactly; or -1.
std::ptrdiff_t find(const Samples& whole, View part) {
  const auto at = std::search(whole.begin(), whole.end(), part.begin(), part.end());
  return at == whole.end() ? -1 : at - whole.begin();
}

}  // namespace

TEST_CASE("live: the JACK port carries render's samples for the same input and seed") {
  const JackServer server;
  const Audio clip = Audio::of(music(0.5, 48000).channels[0], 48000, 2);
  // The input's place in the stream is read from a second channel that only passes through, and
  // render is then given the same silence before it.
  server.write("deck.yaml", R"(tapegraph: 1
nodes:
  deck:  {graph: tc260}
  split: {type: channels, mode: split}
  merge: {type: channels, mode: merge}
connect: [in -> split -> deck -> merge -> out, split -> merge.rest])");
  Bench bench(clip.channels[0], 36000);
  auto player = std::async([&] {
    return server.shell("play deck.yaml --seed 7 --duration 3 --record heard.wav --block 100");
  });
  const Samples port = bench.through(server.name());
  REQUIRE(player.get().code == 0);

  const Audio recording = read_audio(server / "heard.wav");
  Request request = request_of(server / "deck.yaml", {}, 48000, 2);
  request.seed = 7;
  const auto plan = plan_of(request);
  CHECK(find(recording.channels[1], clip.channels[0]) > 0);
  const Samples input(recording.channels[1].begin() + static_cast<std::ptrdiff_t>(plan->latency()),
                      recording.channels[1].end());
  const Samples rendered = run(*plan, Audio::of(input, 48000, 2)).channels[0];
  CHECK(rms(port) > 0.03);
  CHECK(find(rendered, port) >= 0);
}

TEST_CASE("live: the latency that is shown has the delay that a block size adds") {
  const JackServer server;
  server.write("wire.yaml", gain_graph("1"));
  const auto shown_and_heard = [&](const std::string& options) {
    const Samples burst = noise(0.2, 0.01, 48000);
    Bench bench(burst, 12000);
    auto player =
        std::async([&] { return server.shell("play wire.yaml --json --duration 3 " + options); });
    const auto late = static_cast<double>(find(bench.through(server.name()), burst));
    return std::pair(json::parse(player.get().out)["device_latency_ms"].get<double>(), late / 48);
  };
  const auto [plain_shown, plain_heard] = shown_and_heard("");
  const auto [shown, heard] = shown_and_heard("--block 2048");
  CHECK(shown - plain_shown == near(heard - plain_heard, 0.1));
  CHECK(heard > plain_heard + 20);
}

TEST_CASE("live: a looped file is render's output with the latency left in") {
  const JackServer server;
  Audio clip = music(0.3, 48000);
  write_audio(server / "loop.wav", clip);
  const Outcome outcome =
      server.shell("play tc260 loop.wav --device jack --duration 0.7 --record heard.wav --json");
  const json summary = json::parse(outcome.out);
  CHECK(summary["seconds"] == 0.7);
  CHECK(summary["latency_frames"].get<double>() / 48000 < 0.005);
  CHECK(std::count(outcome.err.begin(), outcome.err.end(), '\n') ==
        2);  // the greeting, and no noise

  for (Samples& channel : clip.channels) {
    const Samples once = channel;
    for (int i = 0; i < 2; ++i) channel.insert(channel.end(), once.begin(), once.end());
  }
  CHECK(find(read_audio(server / "heard.wav").channels[1],
             through("tc260", clip).part(1, 0, 0.69)) == summary["latency_frames"]);
}

TEST_CASE("live: a file at another rate keeps its pitch, across the loop's end") {
  const JackServer server;
  write_audio(server / "loop.flac", Audio::of(sine(1000, 0.5, 0.1, 44100), 44100));
  server.write("wire.yaml", gain_graph("1"));
  REQUIRE(server.shell("play wire.yaml loop.flac --duration 0.5 --record heard.wav").code == 0);
  CHECK(peak(difference(read_audio(server / "heard.wav").part(1, 0.05),
                        View(sine(1000, 0.5, 0.5, 48000)).subspan(2400))) < 1e-4);
}

TEST_CASE("live: an edit is heard within 300 ms, and a broken one leaves the old graph playing",
          "[plain]") {
  const JackServer server;
  write_audio(server / "steady.wav", Audio::of(Samples(4800, 0.5F), 48000));
  server.write("part.yaml", gain_graph("1"));
  server.write("deck.yaml",
               "tapegraph: 1\nparams: {x: 1}\nnodes: {p: {graph: part.yaml}, g: {type: gain, "
               "scale: $x}}\nconnect: [in -> p -> g -> out]");
  server.write("preset.yaml", "x: 1");
  server.write("broken", gain_graph("loud"));
  server.write("half", gain_graph("0.5"));
  // The `set` marks the time of the save in the recording: it is heard at the next callback.
  const Outcome outcome = server.shell(R"({ started log
  cp broken part.yaml; logged log 'plays on'; played 500
  mv half part.yaml; logged log reloaded; played 300
  echo 'x: -1' > preset.yaml; echo 'set p.a.gain -6.0206'; logged log reloaded 2; played 300
  echo quit; } | play deck.yaml steady.wav --preset preset.yaml --record heard.wav --json 2> log)");
  CHECK(json::parse(outcome.out)["reloads"] == 2);
  CHECK(json::parse(outcome.out)["failed_reloads"] == 1);
  CHECK_THAT(server.read("log"), Contains("part.yaml:3:26: error") && Contains("plays on"));
  const Samples heard = read_audio(server / "heard.wav").channels[0];
  const auto first = [&](auto test) {
    return static_cast<double>(std::find_if(heard.begin(), heard.end(), test) - heard.begin()) /
           48000;
  };
  CHECK(first([](float x) { return x != 0.5F; }) > 0.4);
  CHECK(heard.back() == Approx(-0.125));
  CHECK(first([](float x) { return x < -0.124F; }) - first([](float x) { return x < 0.249F; }) <
        0.3);
  CHECK(click_size(heard) < 1e-3);
}

TEST_CASE("live: commands are obeyed, and the end of input does not stop playback") {
  const JackServer server;
  write_tone(server);
  const Outcome outcome = server.shell(
      R"(printf 'set sped 3\nset speed 99\nstatsu\nset solver rk2\r\nset makeup.gain=-20 dB\nnext\nstatus' |)"
      "play tc260 tone.wav --duration 1 --record heard.wav");
  CHECK(outcome.code == 0);
  CHECK_THAT(outcome.err, Contains("did you mean 'speed'?") && Contains("outside the range") &&
                              Contains("did you mean 'status'?") && Contains("reloaded") &&
                              Contains("only one variant"));
  CHECK_THAT(outcome.out, Contains("underruns") && Contains("played 1.00 s"));
  CHECK(level_db(read_audio(server / "heard.wav").part(0, 0.7), 100, 48000) ==
        near(to_db(0.125) - 20, 0.5));
}

TEST_CASE("live: of 3000 settings that each need a new plan, only the newest are compiled") {
  const JackServer server;
  write_audio(server / "steady.wav", Audio::of(Samples(4800, 0.5F), 48000));
  server.write("deck.yaml", gain_graph("1"));
  const Outcome outcome = server.shell(R"(seq 3000 | sed 's|.*|set a.scale = & / 6000|' > commands
  { started log; cat commands; played 500; echo quit; } | play deck.yaml steady.wav --record heard.wav --json 2> log)");
  CHECK(json::parse(outcome.out)["reloads"] <= 3);  // they are read in pieces of 64 KiB
  CHECK(read_audio(server / "heard.wav").channels[0].back() == 0.25F);
}

TEST_CASE("live: a setting can be taken back, and one whose node is renamed is dropped") {
  const JackServer server;
  write_audio(server / "steady.wav", Audio::of(Samples(4800, 0.5F), 48000));
  server.write("deck.yaml", "tapegraph: 1\n" + chain({"gain", "gain", "gain"}));
  const Outcome outcome = server.shell(R"({ started log
  echo 'set a.scale 0.5'; played 100; echo 'set b.scale 0.25'; echo 'unset b.scael'; echo 'unset b.scale'; logged log reloaded 1
  sed -i 's/  a:/  z:/; s/-> a ->/-> z ->/' deck.yaml; logged log reloaded 2
  sed -i 's/  z:/  a:/; s/-> z ->/-> a ->/' deck.yaml; logged log reloaded 3
  played 300; echo quit; } | play deck.yaml steady.wav --set c.scale=-1 --record heard.wav --json 2> log)");
  CHECK(json::parse(outcome.out)["failed_reloads"] == 0);
  CHECK_THAT(server.read("log"), Contains("'b.scael' has not been set; did you mean 'b.scale'?") &&
                                     Contains("warning: the setting of 'a.scale' no longer fits"));
  const Samples heard = read_audio(server / "heard.wav").channels[0];
  CHECK(std::count(heard.begin(), heard.end(), -0.25F) > 0);
  CHECK(heard.back() == -0.5F);
}

TEST_CASE("live: variants are matched in loudness") {
  const JackServer server;
  write_tone(server);
  server.write("deck.yaml", "tapegraph: 1\n" + chain({"gain", "transport"}));
  double error = 1;
  // The loudness is measured in the background, which a busy machine needs longer for.
  for (int wait = 700; error >= 1e-4 && wait < 60'000; wait *= 4) {
    server.shell("rm -f log; { started log; played " + std::to_string(wait) +
                 "; echo next; played 300; echo quit; } |"
                 "play deck.yaml tone.wav --vary a.gain=0,-12 --record heard.wav 2> log");
    CHECK_THAT(server.read("log"), Contains("a.gain=-12"));
    const Audio heard = read_audio(server / "heard.wav");
    error =
        peak(difference(heard.part(0, 256.0 / 48000), sine(100, 0.125, heard.seconds(), 48000)));
  }
  CHECK(error < 1e-4);
}

TEST_CASE("live: the recording is whole after Ctrl-C") {
  const JackServer server;
  write_tone(server);
  const Outcome outcome = server.shell(
      "play tc260 tone.wav --record heard.flac --json 2> log & started log; sleep 0.4; played 20; "
      "kill -INT "
      "$!; wait $!");
  CHECK(outcome.code == 0);
  CHECK(read_audio(server / "heard.flac").seconds() == json::parse(outcome.out)["seconds"]);
  CHECK(read_audio(server / "heard.flac").seconds() > 0.2);
}

TEST_CASE(
    "live: underruns are counted, and a lost server ends play within 3 s with the recording "
    "whole") {
  const std::string signal = GENERATE("TERM", "KILL");
  const JackServer server;
  write_tone(server);
  const Outcome outcome = server.shell(
      "play tc260 tone.wav --record heard.wav --json 2> log & started log\n"
      "played 200; kill -STOP $SERVER; sleep 0.2; kill -CONT $SERVER; played 300\n"
      "kill -" +
      signal + " $SERVER; timeout 3 tail -s 0.05 --pid $! -f /dev/null || kill -KILL $!; wait $!");
  CHECK(outcome.code == 3);
  CHECK_THAT(server.read("log"), Contains("the audio device has gone"));
  const json summary = json::parse(outcome.out);
  CHECK(summary["underruns"] > 0);
  CHECK(read_audio(server / "heard.wav").seconds() == summary["seconds"]);
}

TEST_CASE("live: a device that stays active but calls no more counts as gone") {
  const JackServer server;
  write_tone(server);
  const Outcome outcome = server.shell(
      "play tc260 tone.wav 2> log & started log; kill -STOP $SERVER\n"
      "timeout 3 tail -s 0.05 --pid $! -f /dev/null || kill -KILL $!; kill -CONT $SERVER; wait $!");
  CHECK(outcome.code == 3);
  CHECK_THAT(server.read("log"), Contains("the audio device has gone"));
}

TEST_CASE("live: devices are listed, and what cannot be opened is explained") {
  const JackServer server;
  CHECK_THAT(server.shell("tapegraph devices").out, Contains("system") && Contains("JACK"));
  CHECK_THAT(server.shell("play tc260 --device nonesuch").err,
             Contains("there are:") && Contains("system (JACK"));
  CHECK_THAT(server.shell("play tc260 --rate 44100").err, Contains("it runs at 48000 Hz"));
  CHECK(server.shell("play tc260 --set speed=0").code == 2);

  server.write("none.conf", "pcm.default { type hw; card 99 }\n");
  const Outcome outcome =
      server.shell("JACK_DEFAULT_SERVER=$NAME-none ALSA_CONFIG_PATH=none.conf play tc260");
  CHECK(outcome.code == 3);
  CHECK(outcome.err ==
        "tapegraph: error: there is no audio output device; 'tapegraph render GRAPH IN OUT' needs "
        "none\n");
}

namespace {

void stress(const std::string& program) {
  const JackServer server;
  write_tone(server);
  const Outcome outcome = server.shell(program + " '" TAPEGRAPH_SOURCE "/graphs' $NAME");
  CHECK_THAT(outcome.err, Equals(""));
  REQUIRE(outcome.code == 0);
  CHECK(outcome.out == "200 reloads, 10000 changes\n");
  const Audio heard = read_audio(server / "heard.wav");
  CHECK(rms(heard.part(0, heard.seconds() - 1)) > 0.03);
  CHECK(click_size(heard.part(0, 0.5)) < 2e-4);  // the tone is 0.125
}

}  // namespace

TEST_CASE("live: the studio plays on a device, and its meters follow") {
  const JackServer server;
  if (server.shell("tapegraph studio --help").code != 0) {
    WARN("the studio was not built");
    return;
  }
  server.write("drive.py", R"py(import json, sys, time, urllib.request
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
def call(path, **request):
    return json.load(opener.open(sys.argv[1] + path, json.dumps({"tab": "t", **request}).encode()))
for sound, drive in (("Silence", 0), ("1 kHz at 0 VU", 0), ("", -6)):
    if sound:
        call("clip", name=sound)
    design = {"graph": "shipped:revox", "preset": "", "settings": [["drive", str(drive)]], "texts": {}}
    call("play", a=design, b=None, listen="a", gain=1, loop=[0, 0])
    wanted = -100 if sound == "Silence" else drive
    while abs(call("read", wires=[])["meters"][0]["now"] - wanted) > 0.05:
        time.sleep(0.02)
call("stop")
print(call("read", wires=[])))py");
  const Outcome outcome = server.shell(
      "tapegraph studio --no-browser --device JACK > address & until [ -s address ]; do sleep "
      "0.05; "
      "done; timeout 60 /usr/bin/python3 drive.py $(cat address); kill $!; wait $!");
  CAPTURE(outcome.err);
  CHECK(outcome.out == "{'playing': False}\n");
  CHECK(outcome.code == 0);
}

TEST_CASE("live: 200 reloads and 10000 changes make no click, allocation or lock", "[plain]") {
  CHECK(Sandbox().shell("TRAP_EVERYWHERE=1 tapegraph-stress a b").code == 70);
  stress("tapegraph-stress");
}

TEST_CASE("live: 200 reloads and 10000 changes make no ThreadSanitizer report", "[plain]") {
  stress(std::string(under_thread_sanitiser) + "tapegraph-stress-tsan");
}

namespace {

/// A client with two ports each way. Its sources give 0.25 and 0.5, and it notes what its sinks
/// get.
class Interface {
 public:
  Interface(const char* name, const std::string& sources)
      : client_(jack_client_open(name, JackNoStartServer, nullptr)) {
    for (std::size_t i = 0; i < ports_.size(); ++i) {
      ports_[i] = jack_port_register(
          client_, ((i < 2 ? sources : "playback") + std::to_string(i)).c_str(),
          JACK_DEFAULT_AUDIO_TYPE, i < 2 ? JackPortIsOutput : JackPortIsInput, 0);
    }
    jack_set_process_callback(client_, run, this);
    jack_activate(client_);
  }
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;
  ~Interface() { jack_client_close(client_); }

  std::array<std::atomic<float>, 2> loudest{};

 private:
  static int run(jack_nframes_t frames, void* user) {
    Interface& self = *static_cast<Interface*>(user);
    const auto buffer = [&](std::size_t i) {
      return static_cast<float*>(jack_port_get_buffer(self.ports_[i], frames));
    };
    for (const std::size_t i : {0U, 1U}) {
      std::fill_n(buffer(i), frames, i == 0 ? 0.25F : 0.5F);
      self.loudest[i] = std::max<float>(self.loudest[i], *buffer(2 + i));
    }
    return 0;
  }

  jack_client_t* client_;
  std::array<jack_port_t*, 4> ports_{};
};

}  // namespace

TEST_CASE("live: any one input reaches both ears, and JACK's own latency is given", "[plain]") {
  const JackServer server;
  server.write("g.yaml", gain_graph("1"));
  const Interface desk("desk", "capture");
  CHECK(server.shell("play g.yaml --device desk --input-channels 2 --channels 1 --duration 0.2")
            .code == 0);
  CHECK((desk.loudest[0] == 0.5F && desk.loudest[1] == 0.5F));
  CHECK_THAT(server.shell("play g.yaml --device desk --input-channels 3").err,
             Contains("no input 3"));
  const json played =
      json::parse(server.shell("play g.yaml --device system --duration 0.1 --json").out);
  CHECK(played["device_latency_ms"].get<double>() == near(2 * 1024 / 48.0, 0.01));
  CHECK_THAT(played["input"].get<std::string>(), Contains("system"));
}

TEST_CASE(
    "live: a monitor is never the default input, and a name that PortAudio misreads is explained",
    "[plain]") {
  const JackServer server;
  server.write("g.yaml", gain_graph("1"));
  const Interface speakers("speakers", "monitor_");
  const Interface bracketed("Scarlett 2i2 (3rd Gen)", "capture");
  CHECK_THAT(server.shell("play g.yaml --input-device speakers --duration 0.1").err,
             Contains("will howl"));
  CHECK_THAT(server.shell("play g.yaml --device scarlett").err, Contains("regular expression"));
  const std::vector<realtime::Device> devices{
      {0, "default", "ALSA", 2, 2}, {1, "speakers", "JACK", 2, 2, 48000, true, true, true}};
  CHECK_THROWS_WITH(choose_device(devices, realtime::Direction::input, {}, "JACK"),
                    Contains("would howl"));
}

}  // namespace tapegraph::test
