// What `measure` and `animate` share: reading a model as the options say, and reporting on its clips.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/tools/cli/common.hpp"
#include "src/tools/measure/measure.hpp"

namespace crowdblend::cli {

/// A UsageError if the option's text is not a number in that range.
std::optional<double> parse_within(std::string_view option, const std::optional<std::string>& text, double least,
                                   double most);

/// Also checks --feet, and that the output is none of the models. Throws a UsageError.
ModelOptions parse_model_options(const ModelArgs& args);

/// Prints its notes.
Model load_model(const ModelArgs& args, const ModelOptions& options);

/// If nothing walks, it lists each clip and why it was left out, before it passes the Failure on.
io::Measurement measure_or_explain(const Model& model, const io::MeasureOptions& options);

/// A heading, and a paragraph for each reason.
std::string left_out_list(const io::ModelData& model, std::vector<io::LeftOut> clips);

}  // namespace crowdblend::cli
