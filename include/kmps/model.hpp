// Part of kmps.hpp: images, models and scores.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPS_MODEL_HPP
#define KMPS_MODEL_HPP

#include <string>
#include <string_view>

#include "base.hpp"

namespace kmps {

/// The bytes of an image from `kmps compile`.
class Image {
public:
    /// Uses them in place, as in flash. They must be aligned to 8, and outlive all that is loaded.
    static Image borrow(const void *bytes, size_t size) { return Image({std::shared_ptr<void>(), bytes}, size); }
    static Result<Image> copy(std::string_view bytes) {
        detail::Buffer buffer;
        kmps_error error;
        if (buffer.allocate(bytes.size(), 0, error)) return Error(error);
        bytes.copy(static_cast<char *>(buffer.bytes.get()), bytes.size());
        return Image(std::move(buffer.bytes), bytes.size());
    }

    /// Calls one of the `_load` functions of kmps.h.
    template <class Handle>
    Result<std::shared_ptr<Handle>> load(kmps_status (*function)(const void *, size_t, void *, size_t, Handle **, kmps_error *), size_t memory) const {
        return detail::make<Handle>(bytes_, memory, 0, [&](auto... rest) { return function(bytes_.get(), size_, rest...); });
    }

private:
    Image(std::shared_ptr<const void> bytes, size_t size) : bytes_(std::move(bytes)), size_(size) {}
    std::shared_ptr<const void> bytes_;
    size_t size_;
};

class Model : public detail::Shared<const kmps_model> {
public:
    using Shared::Shared;
    /// From `.pfa` text, which may go afterwards.
    static Result<Model> parse(std::string_view text) {
        // Eight bytes for each of the text's holds most models, and the rest ask for more.
        return wrap<Model>(detail::make<const kmps_model>(nullptr, 4096, 8 * text.size(), [&](auto... rest) {
            return kmps_model_parse(text.data(), text.size(), nullptr, rest...);
        }));
    }
    /// From a word list: a string a line, then perhaps a tab and a count.
    static Result<Model> parse_list(std::string_view text) {
        kmps_error error;
        size_t size;
        if (kmps_model_parse_list_size(text.data(), text.size(), &size, &error)) return Error(error);
        return wrap<Model>(detail::make<const kmps_model>(nullptr, 4096, size, [&](auto... rest) {
            return kmps_model_parse_list(text.data(), text.size(), rest...);
        }));
    }
    static Result<Model> load(const Image &image) { return wrap<Model>(image.load(kmps_model_load, KMPS_MODEL_LOAD_SIZE)); }

    /// The log probability of `text`. For many strings a Scorer is faster.
    Result<double> score(std::string_view text) const {
        detail::Buffer scratch;
        kmps_error error;
        size_t size;
        double logp;
        if (kmps_scorer_size(get(), &size, &error) || scratch.allocate(size, 0, error) ||
            kmps_score_string(get(), text.data(), text.size(), scratch.bytes.get(), size, &logp, &error))
            return Error(error);
        return logp;
    }

    /// Turns tokens or non-ASCII characters into the one byte a symbol that other calls take.
    Result<std::string> encode(std::string_view text) const { return recode(kmps_model_encode, text); }
    Result<std::string> decode(std::string_view codes) const { return recode(kmps_model_decode, codes); }

private:
    Result<std::string> recode(decltype(kmps_model_encode) *function, std::string_view from) const {
        std::string to(from.size(), '\0');
        kmps_error error;
        size_t length;
        while (function(get(), from.data(), from.size(), to.data(), to.size(), &length, &error)) {
            if (error.status != KMPS_ERROR_BUFFER_TOO_SMALL || error.needed <= to.size()) return Error(error);
            to.resize(error.needed);
        }
        to.resize(length);
        return to;
    }
};

/// Scores one string after another, with no allocation.
class Scorer : public detail::Unique<kmps_scorer> {
public:
    using Unique::Unique;
    static Result<Scorer> create(const Model &model) {
        kmps_error error;
        size_t least, fast;
        if (kmps_scorer_size(model.get(), &least, &error) || kmps_scorer_fast_size(model.get(), &fast, &error))
            return Error(error);
        return wrap<Scorer>(detail::make<kmps_scorer>(model.share(), least, fast, [&](auto... rest) {
            return kmps_scorer_init(model.get(), rest...);
        }));
    }
    Result<double> score(std::string_view text) {
        kmps_error error;
        double logp;
        if (kmps_scorer_reset(get(), &error) || kmps_scorer_feed(get(), text.data(), text.size(), &error) ||
            kmps_scorer_result(get(), &logp, nullptr, 0, &error))
            return Error(error);
        return logp;
    }
};

} // namespace kmps

#endif
