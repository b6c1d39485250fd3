// An installed tree, and projects that are built against it.
#include "tests/support/installed.hpp"
#include "tests/support/json.hpp"
#include "tests/support/manual.hpp"

namespace tapegraph::test {

TEST_CASE("a moved installation renders with its own machines", "[plain]") {
  const Installed box;
  CHECK(box.shell("tapegraph render tc260 song.flac a.wav").code == 0);
  CHECK(box.Sandbox::shell("tapegraph render tc260 song.flac b.wav && cmp a.wav b.wav").code == 0);
  CHECK_THAT(box.shell("tapegraph machines tc260 | tr '\\\\' /").out,
             Contains("prefix/share/tapegraph/graphs"));
  CHECK(box.shell("grep -rlIF '" TAPEGRAPH_SOURCE "/' prefix").out.empty());
}

TEST_CASE("the man page and the completion know every command", "[plain]") {
  const Installed box;
  const auto complete = [&](const std::string& words, const std::string& rest = "") {
    return box
        .shell("source prefix/share/bash-completion/completions/tapegraph\nCOMP_WORDS=(tapegraph " +
               words + ")\nCOMP_CWORD=$((${#COMP_WORDS[@]} - 1))\n_tapegraph tapegraph\n" +
               (rest.empty() ? "echo \"${COMPREPLY[*]}\"" : rest))
        .out;
  };
  CHECK(complete("de") == "devices\n");
  CHECK(complete("render tc") == "tc260\n");
  CHECK(complete("render tc260 --nor") == "--normalize\n");
  CHECK(complete("render tc260 --set driv") == "drive=\n");
  CHECK(complete("compare tc260 --vary solver = field,r") ==
        "field,reference field,rk2 field,rk4\n");
  CHECK(complete("render tc260 --set tape.coe") == "tape.coercivity=\n");
  CHECK(complete("render cassette --preset mix") == "mixtape\n");
  CHECK(complete("render tc260 --format pcm2") == "pcm24\n");
  CHECK(box.shell(R"(zsh -fc 'compadd() { print -rl -- ${@[${@[(i)--]}+1,-1]} }
    words=(tapegraph render tc260 --set solver=rk); CURRENT=5
    source prefix/share/zsh/site-functions/_tapegraph' | grep .)")
            .out == "solver=rk2\nsolver=rk4\n");
  CHECK(complete("nodes hyst") == "hysteresis\n");
  CHECK(complete("''", R"(for each in "${COMPREPLY[@]}"; do
    grep -qF "\\fB$each\\fR" prefix/share/man/man1/tapegraph.1 || echo "$each"; done)")
            .empty());
}

TEST_CASE("the manual's program builds with CMake and with pkg-config", "[plain]") {
  const Installed box;
  CHECK(follow("library.md", box, box.environment) == 2);
  const std::size_t latency = plan_of(request_of("tc260"))->latency();
  CHECK(box.shell("./player").out ==
        "The output is " + std::to_string(latency) + " frames late.\n");
}

TEST_CASE("the manual's node builds outside the tree and is heard", "[plain]") {
  const Installed box;
  CHECK(follow("modules.md", box, box.environment) == 1);
  CHECK(std::stoi(box.shell("wc -l < ghost.cpp").out) < 60);
  Audio expected = read_audio(box / "song.flac");
  for (Samples& channel : expected.channels) {
    for (std::size_t n = channel.size() - 1; n >= 24000; --n)
      channel[n] += 0.1F * channel[n - 24000];
  }
  CHECK(null_depth(read_audio(box / "stored.wav"), expected) < -130);
}

TEST_CASE(
    "the manual's solver and the Faust one take the place of the hysteresis, and get true nulls",
    "[plain]") {
  const Installed box;
  const Audio song = Audio::of(music(0.3, 48000, 0.3).channels[0], 48000);
  write_audio(box / "song.flac", song);
  CHECK(follow("own-solver.md", box, box.environment + "exec 2>> notes") == 2);
  CHECK_THAT(box.read("notes"), Contains("'tape' is heun in place of hysteresis; it does not get"));
  CHECK(std::stoi(box.shell("wc -l < heun.cpp").out) <= 40);
  CHECK(box.shell("tapegraph check --node heun --modules build").code == 0);

  REQUIRE(box.shell("faust2module prefix/share/tapegraph/faust/hysteresis.dsp build").code == 0);
  const Json found = Json::parse(box.shell("tapegraph compare tc260 song.flac --modules build "
                                           "--json --vary tape.type=heun,faust_hysteresis")
                                     .out);
  // The plain way: a copy of the machine, with the type written into it.
  REQUIRE(
      box.shell(
             R"(sed -E 's/type: hysteresis/type: faust_hysteresis/; s/solver: \$solver,//; /from: tape/d' prefix/share/tapegraph/graphs/tc260.yaml > copy.yaml &&
                    tapegraph render copy.yaml song.flac copy.wav --format float --modules build)")
          .code == 0);
  const double null =
      null_depth(read_audio(box / "copy.wav"),
                 through("tc260", read_audio(box / "song.flac"), {"solver=reference"}));
  CHECK(found["variants"][2]["null_db"].get<double>() == near(null, 0.01));
  CHECK(found["solvers"][1]["name"] == "heun");
  const auto variants = [&](const std::string& words) {
    return Json::parse(
        box.shell("tapegraph compare --modules build --json " + words).out)["variants"];
  };
  // The reference, field, rk4 and heun.
  CHECK(
      variants("tc260 song.flac --vary solver=field,rk4 --vary tape.type=hysteresis,heun").size() ==
      4);
  // Quiet music is frozen where the bias lets go, so the header's model must give what the built-in
  // one does.
  const Json frozen =
      variants("studer song.flac --set drive=-10 --set noise=0 --variant tape.oxide.type=frozen")
          .back();
  CHECK(frozen["baseline_is_better"] == true);
  CHECK(frozen["null_db"] < -30);
  CHECK(found["solvers"][1]["order"].get<double>() == near(2, 0.3));
}

TEST_CASE("a batch renders again when its module is rebuilt", "[plain]") {
  const Installed box;
  box.write("g.yaml", "tapegraph: 1\n" + chain({"faust_trim"}));
  box.write("jobs.yaml",
            "tapegraph: 1\njobs: [{inputs: song.flac, graphs: g.yaml, output: out.wav}]");
  const auto rendered = [&](const std::string& before) {
    return Json::parse(
        box.shell(before + " > /dev/null; tapegraph batch jobs.yaml --modules modules --json")
            .out)["rendered"];
  };
  CHECK(rendered("echo 'process = *(0.5);' > trim.dsp; faust2module trim.dsp") == 1);
  CHECK(rendered("true") == 0);
  CHECK(rendered("echo >> modules/faust_trim.so; true") == 1);
  CHECK(rendered("echo >> prefix/bin/tapegraph; true") == 1);
}

TEST_CASE("the example compander halves levels, undoes itself, and lowers the hiss", "[plain]") {
  const Installed box;
  const Outcome built = box.shell(
      "cp -r '" TAPEGRAPH_SOURCE
      "/docs/examples/compander' . && "
      "CXXFLAGS='-Wall -Wextra -Wconversion -Werror' cmake -S compander -B build && cmake --build "
      "build && "
      "cp build/compander.so prefix/lib/tapegraph/modules && tapegraph check --node compander");
  INFO(built.out << built.err);
  REQUIRE(built.code == 0);
  const auto render = [&](const std::string& graph, const Samples& input) {
    write_audio(box / "in.wav", Audio::of(input, 48000), SampleFormat::float32);
    REQUIRE(box.shell("tapegraph render " + graph + " in.wav out.wav").code == 0);
    return read_audio(box / "out.wav");
  };

  box.write("encode.yaml", "tapegraph: 1\n" + chain({"compander, depth: 40"}));
  for (const double level : {-60.0, -20.0, -4.0}) {
    const Audio encoded =
        render("encode.yaml", sine(1000, from_db(level) * std::sqrt(2), 1, 48000));
    CHECK(to_db(rms(encoded.part(0, 0.5))) == near(-20 + (level + 20) / 2, 0.05));
  }
  box.write("both.yaml", "tapegraph: 1\n" + chain({"compander", "compander, side: decode"}));
  const Samples song = music(1, 48000).channels[0];
  CHECK(null_depth(render("both.yaml", song), Audio::of(song, 48000)) < -120);
  const Samples rest = silence(1, 48000);
  CHECK(to_db(rms(render("compander/quiet_deck.yaml", rest)) / rms(render("tc260", rest))) ==
        near(-25, 0.5));

  // An exported plug-in takes the module with it.
  CHECK(box.shell("tapegraph export compander/quiet_deck.yaml -o prefix/lib/lv2/quiet.lv2 && rm -r "
                  "compander build prefix/lib/tapegraph && "
                  "lv2apply -i in.wav -o quiet.wav urn:tapegraph:quiet:mono")
            .code == 0);
}

}  // namespace tapegraph::test
