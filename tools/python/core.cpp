// `tapegraph._core`: the engine and the tools, as Python sees them. The package around it checks
// and converts arguments.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "engine/installation.hpp"
#include "engine/text/words.hpp"
#include "hosts/file_claims.hpp"
#include "hosts/parameter.hpp"
#include "nodes/builtin.hpp"
#include "tools/compare/report.hpp"
#include "tools/fit/fit.hpp"
#include "tools/import/chowpreset.hpp"
#include "tools/python/interpreter.hpp"
#include "tools/python/runner.hpp"
#include "tools/report/drawing.hpp"
#include "tools/tune/tune.hpp"

namespace tapegraph::tools::python {
namespace {

namespace nb = nanobind;
using Array = nb::ndarray<const float, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using NewArray = nb::ndarray<nb::numpy, float, nb::ndim<2>>;
using Strings = std::vector<std::string>;
using Pairs = std::vector<std::pair<std::string, std::string>>;

Audio audio_of(const Array& array, double rate) {
  Audio audio{rate, {}};
  for (std::size_t c = 0; c < array.shape(0); ++c)
    audio.channels.emplace_back(array.data() + c * array.shape(1),
                                array.data() + (c + 1) * array.shape(1));
  return audio;
}

NewArray array_of(const Audio& audio) {
  auto samples = std::make_unique<Samples>();
  samples->reserve(audio.channels.size() * audio.frames() + 1);
  for (const Samples& channel : audio.channels)
    samples->insert(samples->end(), channel.begin(), channel.end());
  float* data = samples->data();
  return {data,
          {audio.channels.size(), audio.frames()},
          nb::capsule(samples.release(),
                      [](void* held) noexcept { delete static_cast<Samples*>(held); })};
}

Settings settings_of(const Pairs& pairs) {
  Settings settings;
  for (const auto& [name, value] : pairs) settings.push_back({name, value});
  return settings;
}

/// The fields of `tapegraph.Parameter`, with the value as a word, a switch or a number.
auto parameter_named(Runner& runner, const std::string& name) {
  const auto plan = runner.borrow();
  const Outline::Setting* setting = plan->outline().find(name);
  if (setting == nullptr) {
    const Result<Change> change = plan->change(name, "[]");
    throw Error(change ? quote(name) + " has not been given a value" : change.reason());
  }
  const Parameter found = parameter_of(*plan, *setting, name);
  std::variant<std::string, bool, double> value = found.value;
  if (found.choices.empty() && found.value.find_first_of("-.0123456789") == 0) value = found.number;
  if (found.is_switch) value = found.number != 0;
  return std::tuple(value, found.unit, found.min, found.max, found.choices, found.help);
}

std::string measure(const Runner& runner, double rate, double level, const std::string& page) {
  return without_gil([&] {
    FileClaims(runner.patch()).writes(page);
    const MeasureResult result = tools::measure({runner.patch(), {rate}, level});
    if (!page.empty()) write_file(page, page_of(result, {version_row()}));
    return dump(json_of(result));
  });
}

/// The JSON, and each variant's output and residual.
auto compare(const std::vector<std::pair<std::string, Runner*>>& machines, const Array& samples,
             double rate, const Strings& varied, const Pairs& listed, const std::string& baseline,
             const std::string& page, const std::string& input_file) {
  const Audio input = audio_of(samples, rate);
  std::vector<Diagnostic> diagnostics;
  const Comparison comparison = without_gil([&] {
    CompareJob job{{}, varied, baseline, listed, {machines.at(0).second->patch().sources}};
    FileClaims claims = FileClaims().reads(input_file, "the input");
    for (const auto& [name, runner] : machines)
      claims.reads(job.machines.emplace_back(name, runner->patch()).second);
    claims.writes(page);
    Comparison planned = plan_comparison(job, {rate, input.channels.size()}, diagnostics);
    compare(planned, input);
    const std::string name = input_file.empty() ? "an array" : input_file;
    if (!page.empty())
      write_file(page, comparison_page(planned, name, facts_of(job, name, input, {version_row()})));
    return planned;
  });
  Json json = json_of(comparison);
  json["diagnostics"] = json_of(diagnostics);
  std::vector<std::pair<NewArray, NewArray>> sounds;
  sounds.reserve(comparison.variants.size());
  for (const Variant& each : comparison.variants)
    sounds.emplace_back(array_of(each.output), array_of(each.fitted.residual));
  return std::pair(dump(json), sounds);
}

/// The JSON, the YAML, and the real deck's and the model's audio that was held out.
auto fit(const Runner& start, const std::vector<std::tuple<std::string, Array, double>>& sounds,
         const std::string& page) {
  std::vector<NamedAudio> recordings;
  recordings.reserve(sounds.size());
  for (const auto& [name, samples, rate] : sounds)
    recordings.push_back({name, audio_of(samples, rate)});
  const FitResult result = without_gil([&] {
    FileClaims claims(start.patch());
    for (const NamedAudio& each : recordings) claims.reads(each.name, "a recording");
    claims.writes(page);
    FitResult fitted = fit_machine(Deck(start.patch()), std::move(recordings));
    if (!page.empty()) write_file(page, fit_page(fitted, {version_row()}));
    return fitted;
  });
  return std::tuple(dump(json_of(result)), result.yaml(), array_of(result.real),
                    array_of(result.model));
}

Sources sources_of(const std::string& command, const Strings& modules) {
  Sources sources = Installation::around(command).sources(builtin_nodes(), modules);
  sources.translate_preset = import::translate_preset;
  return sources;
}

std::string tune(const std::string& suite, const Strings& free, const std::string& page,
                 const Strings& modules, const std::string& command) {
  return without_gil([&] {
    std::vector<FreeValue> values(free.size());
    std::ranges::transform(free, values.begin(), FreeValue::parse);
    const TuningJob job(suite, sources_of(command, modules), values);
    FileClaims(job.claims).writes(page);
    const Tuning tuning = job.run();
    if (!page.empty()) write_file(page, tuning_page(tuning, {version_row()}));
    return dump(json_of(tuning));
  });
}

void bind_runner(nb::module_& module) {
  using Optional = std::optional<std::uint64_t>;
  const nb::call_guard<EngineCall> released;
  nb::class_<Runner>(module, "Runner")
      .def("__init__",
           [](Runner* self, const std::string& graph, const std::string& text,
              const std::string& preset, const Pairs& settings, std::uint64_t seed,
              std::uint64_t track, const Strings& modules, const std::string& command) {
             Patch patch{sources_of(command, modules), graph, preset,
                         settings_of(settings),        seed,  track};
             if (!text.empty()) patch.sources.put_text(graph, text);
             new (self) Runner(patch);
           })
      .def(
          "run",
          [](Runner& self, const Array& samples, double rate, bool whole, Optional seed,
             Optional track, const std::string& tap) {
            Strings warnings;
            const Audio output = without_gil([&] {
              const Audio input = audio_of(samples, rate);
              return whole ? self.run(input, {seed, track}, tap, warnings)
                           : self.stream(input, {seed, track}, warnings);
            });
            return std::tuple(array_of(output), output.rate, warnings);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg())
      .def("end_stream", &Runner::end_stream, released)
      .def(
          "set", [](Runner& self, const Pairs& settings) { self.set(settings_of(settings)); },
          released)
      .def("take_warnings", &Runner::take_warnings, released)
      .def(
          "meters",
          [](const Runner& self) {
            std::vector<std::tuple<std::string, std::string, double, double, double>> all;
            for (const Meter& each : self.meters())
              all.emplace_back(each.name, each.unit, each.now, each.peak, each.loud);
            return all;
          },
          released)
      .def("parameter", parameter_named, released)
      .def(
          "panel",
          [](Runner& self) {
            const auto plan = self.borrow();
            const std::vector<std::string_view> names = names_of(plan->outline().panel);
            return Strings(names.begin(), names.end());
          },
          released)
      .def(
          "latency", [](Runner& self, double rate) { return self.borrow(rate)->latency(); },
          released)
      .def(
          "svg", [](Runner& self) { return dot_to_svg(draw_dot(*self.borrow())); }, released)
      .def("measure", measure);
}

}  // namespace
}  // namespace tapegraph::tools::python

NB_MODULE(_core, module) {  // NOLINT: the macro's own code
  using namespace tapegraph;
  using namespace tapegraph::tools;
  using namespace tapegraph::tools::python;
  watch_interpreter();
  module.attr("version") = TAPEGRAPH_VERSION;
  const nb::exception<Error> error(module, "Error");
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const nb::builtin_exception&) {
          throw;
        } catch (const std::runtime_error& failure) {
          if (PyErr_Occurred() != nullptr) return;  // a signal's handler has raised
          PyErr_SetString(static_cast<PyObject*>(type), as_utf8(trim(failure.what())).c_str());
        }
      },
      error.ptr());

  bind_runner(module);
  module.def("compare", python::compare);
  module.def("fit", python::fit);
  module.def("tune", python::tune);
  module.def("probe", [] { return array_of(TestTape::make().audio); });
  module.def("read", [](const std::string& path) {
    std::vector<Diagnostic> faults;
    const Audio audio = without_gil([&] { return read_audio(path, 1e18, &faults); });
    Strings warnings(faults.size());
    std::ranges::transform(faults, warnings.begin(), &Diagnostic::full_message);
    return std::tuple(array_of(audio), audio.rate, warnings);
  });
  module.def("machines", [](const std::string& command) {
    return Sources({}, Installation::around(command).graph_folders).list();
  });
}
