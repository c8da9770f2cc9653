// C++11: builds a model from arrays, sizes each buffer by its query, and shares one pattern
// between threads that each have a stream of their own.
#include <cstdint>
#include <future>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "kmps.h"

namespace {

// Aligned memory for one handle.
struct Buffer {
    explicit Buffer(std::size_t bytes) : words((bytes + 7) / 8) {}
    void *data() { return words.data(); }
    std::size_t size() const { return words.size() * 8; }
    std::vector<std::uint64_t> words;
};

void check(kmps_status status) {
    if (status != KMPS_OK) throw std::runtime_error(kmps_status_message(status));
}

std::vector<kmps_match> matches(const kmps_pattern *pattern, const std::string &text) {
    std::size_t size = 0;
    check(kmps_stream_recommended_size(pattern, &size, nullptr));
    Buffer memory(size);
    kmps_stream *stream = nullptr;
    check(kmps_stream_init(pattern, memory.data(), memory.size(), &stream, nullptr));

    std::vector<kmps_match> found;
    // An exception must not pass through the library, so the callback is noexcept.
    auto keep = [](void *context, const kmps_match *match) noexcept -> std::int32_t {
        static_cast<std::vector<kmps_match> *>(context)->push_back(*match);
        return 0;
    };
    check(kmps_stream_feed(stream, text.data(), text.size(), keep, &found, nullptr, nullptr));
    return found;
}

}  // namespace

int main() {
    // One or more "a", then "b".
    const kmps_arc arcs[] = {{0, 0, 1, 1.0}, {1, 0, 1, 0.5}, {1, 1, 2, 0.5}};
    const double finals[] = {0, 0, 1};
    kmps_model_spec spec{};
    spec.struct_size = sizeof spec;
    spec.alphabet = "ab";
    spec.alphabet_length = 2;
    spec.states = 3;
    spec.finals = finals;
    spec.arcs = arcs;
    spec.arc_count = 3;

    std::size_t size = 0;
    check(kmps_model_build_size(&spec, &size, nullptr));
    Buffer model_memory(size);
    const kmps_model *model = nullptr;
    check(kmps_model_build(&spec, model_memory.data(), model_memory.size(), &model, nullptr));

    const double threshold = 0.25;
    check(kmps_pattern_recommended_size(model, threshold, nullptr, &size, nullptr));
    Buffer pattern_memory(size);
    const kmps_pattern *pattern = nullptr;
    check(kmps_pattern_compile(model, threshold, nullptr, pattern_memory.data(),
                               pattern_memory.size(), &pattern, nullptr));

    std::vector<std::future<std::vector<kmps_match>>> scans;
    for (const char *text : {"baaab", "abab"}) {
        scans.push_back(std::async(std::launch::async, matches, pattern, text));
    }
    for (std::size_t text = 0; text < scans.size(); text++) {
        for (const kmps_match &match : scans[text].get()) {
            std::cout << "text " << text << ": " << match.start << " to " << match.end << '\n';
        }
    }
}
