// kmps.hpp, built with and without exceptions, and under sanitizers.
#include <array>
#include <cmath>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <stdexcept>
#include <thread>

#include <sys/wait.h>
#include <unistd.h>

// The header's std::malloc is made to fail above a limit, which the sanitizers have no quiet way to do.
static size_t heap_limit = SIZE_MAX;
static void *limited_malloc(size_t size) { return size > heap_limit ? nullptr : std::malloc(size); }
#define malloc(size) move(limited_malloc(size))
#include "kmps.hpp"
#undef malloc

namespace {

int passed, failed;

#define CHECK(...) ((__VA_ARGS__) ? passed++ : (failed++, std::fprintf(stderr, "line %d: %s\n", __LINE__, #__VA_ARGS__)))

const char MODEL[] = "alphabet a b\n initial s 1\n arc s a s 1/2\n arc s b s 1/4\n final s 1/4";

// The model's probability, by its definition.
double probability(std::string_view text) {
    double product = 0.25;
    for (char symbol : text) product *= symbol == 'a' ? 0.5 : symbol == 'b' ? 0.25 : 0;
    return product;
}

bool is_log_of(double logp, double p) { return std::fabs(logp - std::log(p)) < 1e-9; }

// From text that is freed at once.
kmps::Model model() { return *kmps::Model::parse(std::string(MODEL)); }

using Spans = std::vector<std::pair<uint64_t, uint64_t>>;
const std::string_view TEXT = "aabxbaaab";
constexpr double THRESHOLD = 0.03;

Spans every_likely_substring() {
    Spans spans;
    for (size_t end = 1; end <= TEXT.size(); end++)
        for (size_t start = 0; start < end; start++)
            if (probability(TEXT.substr(start, end - start)) >= THRESHOLD) spans.emplace_back(start, end);
    return spans;
}

Spans scan(const kmps::Pattern &pattern) {
    Spans spans;
    pattern.scan(TEXT, [&](const kmps::Match &match) { spans.emplace_back(match.start, match.end); }).value();
    return spans;
}

void scores() {
    auto scorer = *kmps::Scorer::create(model());
    for (std::string_view text : {"", "a", "abba"}) {
        CHECK(is_log_of(*model().score(text), probability(text)));
        CHECK(is_log_of(*scorer.score(text), probability(text)));
    }
    CHECK(*scorer.score({"a\0", 2}) == -INFINITY);
    CHECK(is_log_of(*scorer.score({}), 0.25));
}

void a_model_gets_the_memory_that_it_asks_for() {
    // Removing a chain of epsilon arcs gives each state an arc to every later one.
    std::string text = "alphabet a\n initial 0 1\n final 200 1\n";
    for (int state = 0; state < 200; state++)
        for (const char *symbol : {" a ", " <eps> "})
            text += "arc " + std::to_string(state) + symbol + std::to_string(state + 1) + " 0.5\n";
    CHECK(is_log_of(*kmps::Model::parse(text)->score("a"), 200 * std::pow(0.5, 200)));
}

void word_lists() {
    auto words = *kmps::Model::parse_list("the\t6\nten\t3\ntea\t1\n");
    CHECK(is_log_of(*words.score("ten"), 0.3));
    CHECK(kmps::Searcher::create(words)->nearest("teh", {1, KMPS_METRIC_OSA})->neighbors.at(0).string == "the");
    CHECK(kmps::Model::parse_list("the\t6\nten\tmany\n").error().details().line == 2);
}

void tokens() {
    auto words = *kmps::Model::parse("tokens hello world\n initial 0 1\n arc 0 hello 1 1\n arc 1 world 2 1\n final 2 1");
    std::string codes = *words.encode("hello  world");
    CHECK(codes.size() == 2 && *words.score(codes) == 0);
    CHECK(*words.decode(codes) == "hello world");
}

void scans() {
    kmps::ScanOptions options;
    for (auto engine : {KMPS_ENGINE_DIRECT, KMPS_ENGINE_AUTO}) {
        options.engine = static_cast<uint32_t>(engine);
        CHECK(scan(*kmps::Pattern::compile(model(), THRESHOLD, options)) == every_likely_substring());
    }
    options.min_length = 3;
    CHECK(scan(*kmps::Pattern::compile(model(), THRESHOLD, options)) == Spans{{5, 8}});
}

void a_stream_outlives_its_pattern_and_pauses() {
    auto made = kmps::Stream::create(*kmps::Pattern::compile(model(), THRESHOLD));
    kmps::Stream stream = std::move(*made);
    for (size_t chunk : {1u, 4u, 100u}) {
        Spans spans;
        size_t calls = 0;
        const std::function<kmps::Flow(kmps::Match)> keep_and_pause = [&](kmps::Match match) {
            spans.emplace_back(match.start, match.end);
            return kmps::Flow::pause;
        };
        for (auto rest = TEXT; !rest.empty(); calls++) rest.remove_prefix(*stream.feed(rest.substr(0, chunk), keep_and_pause));
        CHECK(spans == every_likely_substring() && calls >= spans.size());
        CHECK(stream.reset());
    }
}

void images() {
    kmps::ScanOptions options;
    options.engine = KMPS_ENGINE_TABLE;
    auto source = model();
    auto pattern = *kmps::Pattern::compile(source, THRESHOLD, options);
    std::vector<uint64_t> words(1024);
    size_t length = 0;
    CHECK(!kmps_image_write(source.get(), pattern.get(), words.data(), 8 * words.size(), &length, nullptr));
    CHECK(scan(*kmps::Pattern::load(kmps::Image::borrow(words.data(), length))) == every_likely_substring());

    std::string misaligned = "x" + std::string(reinterpret_cast<char *>(words.data()), length);
    auto loaded = *kmps::Model::load(*kmps::Image::copy(std::string_view(misaligned).substr(1)));
    misaligned.assign(length, 'x');
    CHECK(is_log_of(*loaded.score("ab"), 1. / 32));
    CHECK(kmps::Model::load(*kmps::Image::copy(misaligned)).error().status() == KMPS_ERROR_INVALID_IMAGE);
    CHECK(!kmps::Model::load(*kmps::Image::copy("")));
}

void nearest() {
    auto searcher = *kmps::Searcher::create(model());
    kmps::NearestOptions options(1, KMPS_METRIC_LEVENSHTEIN);
    options.top = 2;
    auto found = *searcher.nearest("abb", options);

    // The scratch grows for a longer text. The strings found before outlast another search.
    options = kmps::NearestOptions(2);
    options.memory = 0;
    auto frugal = searcher.clone();
    CHECK(frugal.nearest("bb", options)->neighbors.at(0).string == "aa");
    CHECK(frugal.nearest("x" + std::string(500, 'a') + "b", options)->neighbors.at(0).string == std::string(502, 'a'));
    CHECK(searcher.nearest("xxx", options)->neighbors.empty());
    CHECK(found.proof.exact && found.neighbors.size() == 2);
    CHECK(found.neighbors[0].string == "ab" && found.neighbors[0].distance == 1 && is_log_of(found.neighbors[0].logp, 1. / 32));
    CHECK(found.neighbors[1].string == "aab" || found.neighbors[1].string == "aba" || found.neighbors[1].string == "bb");

    std::string there;
    std::thread thread([&, other = searcher.clone()]() mutable { there = other.nearest("ba", {1})->neighbors.at(0).string; });
    CHECK(searcher.nearest("b", {1})->neighbors.at(0).string == "a");
    thread.join();
    CHECK(there == "aa");
}

const std::string FIRST = "GATTACAGGCTTAACCGTGACTCAGTACGGATCCTAGCAT", SECOND = "CTGAGTCCATAGCGTTACAGGTCAATCGCTTGAACGTCAG";
const std::string FILLER(30, 'A');

kmps::Patterns kit() { return *kmps::Patterns::compile({{"first", FIRST}, {"second", SECOND, {{0.05, 0.02, 0.02}}}}); }

void finds() {
    using Sites = std::vector<std::array<uint64_t, 4>>;
    Sites sites;
    const auto keep = [&](const kmps::Site &site) { sites.push_back({site.read, site.pattern, site.start, site.end}); };
    auto finder = kmps::Finder::create(kit())->clone();
    const std::string both = FILLER + SECOND + FILLER + std::string(FIRST).erase(20, 1) + FILLER;
    CHECK(finder.find(both, keep) && sites == Sites{{0, 1, 30, 70}, {0, 0, 100, 139}});

    sites.clear();
    CHECK(finder.find(both, [&](auto site) { return keep(site), kmps::Flow::pause; }) && sites.size() == 1);

    // The last read's qualities say that its bases are guesses.
    kmps::Reads reads;
    sites.clear();
    CHECK(finder.find(reads, keep) && sites.empty());
    CHECK(reads.add("") && reads.add(FIRST, std::string(40, 'I')) && reads.add(FIRST, std::string(40, '"')));
    CHECK(!reads.add("AC") && !reads.add("AC", "I") && !reads.add("AC", "I ") && reads.size() == 3);
    CHECK(finder.find(reads, keep) && sites == Sites{{1, 0, 0, 40}});
    reads.clear();
    CHECK(reads.add("AC") && !reads.add("AC", "II"));

    // Each base of GATC has odds of 4.
    auto word = kmps::Model::parse("alphabet A C G T\n initial 0 1\n arc 0 G 1 1\n arc 1 A 2 1\n arc 2 T 3 1\n arc 3 C 4 1\n final 4 1");
    kmps::FinderOptions options;
    options.bits = 7;
    float bits = 0;
    CHECK(kmps::Finder::create(*kmps::Patterns::compile({{"word", *word}}), options)->find("TTGATCA", [&](auto site) { bits = site.bits; }));
    CHECK(std::fabs(bits - 8) < 0.01f);
    CHECK(kmps::Patterns::compile({{"first", FIRST}, {"bad", "GAT?ACA"}}).error().details().state == 1);
}

void demultiplexes() {
    std::string image(1 << 20, '\0');
    size_t length = 0;
    CHECK(!kmps_patterns_write(kit().get(), image.data(), image.size(), &length, nullptr));
    auto loaded = *kmps::Patterns::load(*kmps::Image::copy({image.data(), length}));
    CHECK(*loaded.name(1) == "second" && !loaded.name(2));

    auto demultiplexer = kmps::Demultiplexer::create(loaded)->clone();
    kmps::Reads reads;
    CHECK(demultiplexer.call(reads)->empty());
    for (const auto &read : {FILLER + SECOND, FILLER, FIRST + FILLER}) CHECK(reads.add(read));
    auto calls = *demultiplexer.call(reads);
    CHECK(calls.size() == 3 && calls[1].status == KMPS_CALL_NONE);
    CHECK(calls[0].status == KMPS_CALL_OK && calls[0].pattern == 1 && calls[2].status == KMPS_CALL_OK && calls[2].pattern == 0);
    CHECK(std::fabs(demultiplexer.call(FILLER + SECOND)->bits - calls[0].bits) < 0.02f);

    kmps::DemuxOptions options;
    options.window = 20;
    options.ends = KMPS_ENDS_START;
    CHECK(kmps::Demultiplexer::create(loaded, options)->call(FILLER + SECOND)->status == KMPS_CALL_NONE);
}

void a_short_heap() {
    auto source = model();
    auto searcher = *kmps::Searcher::create(source);
    size_t least = 0;
    CHECK(!kmps_pattern_size(source.get(), nullptr, &least, nullptr));
    heap_limit = least + 2000;
    CHECK(scan(*kmps::Pattern::compile(source, THRESHOLD)) == every_likely_substring());
    heap_limit = 0;
    CHECK(source.score("a").error().what() == std::string("out of memory"));
    CHECK(kmps::Pattern::compile(source, THRESHOLD).error().status() == KMPS_ERROR_BUFFER_TOO_SMALL);
    CHECK(searcher.nearest("b", {1}).error().details().needed > 0);
    heap_limit = SIZE_MAX;
    CHECK(searcher.nearest("b", {1})->neighbors.at(0).string == "a");
}

void errors() {
    auto broken = kmps::Model::parse("alphabet a\n nonsense");
    CHECK(!broken && broken.error().status() == KMPS_ERROR_SYNTAX && broken.error().details().line == 2);
    CHECK(broken.error().what() == std::string("line 2: ") + broken.error().details().cause);
    CHECK(kmps::Pattern::compile(model(), 2).error().status() == KMPS_ERROR_INVALID_ARGUMENT);
    CHECK(kmps::Searcher::create(model())->nearest("a", {1, 99}).error().status() == KMPS_ERROR_INVALID_ARGUMENT);

#ifdef __cpp_exceptions
    std::string caught;
    try {
        broken.value();
    } catch (const kmps::Error &error) {
        caught = error.what();
    }
    CHECK(caught == broken.error().what());

    auto stream = *kmps::Stream::create(*kmps::Pattern::compile(model(), THRESHOLD));
    int calls = 0;
    try {
        (void)stream.feed(TEXT, [&](auto) { calls++, throw std::runtime_error("mine"); });
    } catch (const std::runtime_error &error) {
        caught = error.what();
    }
    CHECK(caught == "mine" && calls == 1);
    CHECK(stream.reset() && *stream.feed("a", [&](auto) { calls++; }) == 1 && calls == 2);
#else
    int status = 0;
    if (fork() == 0) close(STDERR_FILENO), broken.value(), _exit(0);
    wait(&status);
    CHECK(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
#endif
}

static_assert(std::is_copy_constructible_v<kmps::Model> && std::is_copy_constructible_v<kmps::Pattern>);
static_assert(!std::is_copy_constructible_v<kmps::Stream> && !std::is_copy_constructible_v<kmps::Searcher>);
static_assert(!std::is_copy_constructible_v<kmps::Scorer> && !std::is_copy_constructible_v<kmps::Finder>);
static_assert(!std::is_copy_constructible_v<kmps::Demultiplexer> && std::is_nothrow_move_constructible_v<kmps::Searcher>);

} // namespace

int main() {
    scores();
    a_model_gets_the_memory_that_it_asks_for();
    word_lists();
    tokens();
    scans();
    a_stream_outlives_its_pattern_and_pauses();
    images();
    nearest();
    finds();
    demultiplexes();
    a_short_heap();
    errors();
    std::printf("cpp: %d passed, %d failed\n", passed, failed);
    return failed != 0;
}
