/* kmps: probabilistic finite automata in memory that you own.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from ffi/ by `make header`. Do not edit.
 *
 * These rules hold for every function.
 *
 * Memory   The library never allocates. Ask a `_recommended_size` function where there is one,
 *          else a `_size` function, then pass a buffer aligned to KMPS_ALIGNMENT. A handle lives
 *          in the buffer it was made in: keep the buffer in place and unchanged while the handle,
 *          or anything made from it, is in use. There is nothing to free. Scratch is yours again
 *          when the call returns. No call takes more than 16 KB of stack.
 * Slips    A buffer that a call writes must not overlap its other arguments, nor the buffers of
 *          their handles: KMPS_ERROR_INVALID_ARGUMENT. Once a buffer holds something new, the
 *          handles that were made from the old contents give KMPS_ERROR_WRONG_HANDLE.
 * Threads  Any number of threads may share a `const` handle. Other handles, and scratch, belong
 *          to one call at a time.
 * Errors   0 is success. The last argument, `error`, may be NULL; on failure it gets the cause,
 *          the place and, for a short buffer, which one it is and the size needed.
 * Options  Zero the struct, set `struct_size` to its sizeof, then set what you need. A zero
 *          field, or a NULL struct, means the default.
 * Strings  A pointer and a length, with no terminator. NULL with length 0 is the empty string.
 *          Each byte is one symbol; see kmps_model_encode for tokens and non-ASCII characters.
 * Results  Probabilities come back as natural logs, and -INFINITY stands for 0.
 */

#ifndef KMPS_H
#define KMPS_H

#include <stddef.h>
#include <stdint.h>

/**
 * The first part of this header's version.
 */
#define KMPS_VERSION_MAJOR 0

/**
 * The second part of this header's version.
 */
#define KMPS_VERSION_MINOR 1

/**
 * The third part of this header's version.
 */
#define KMPS_VERSION_PATCH 0

/**
 * This header's version as one number, to compare with `kmps_version_number`.
 */
#define KMPS_VERSION_NUMBER (((KMPS_VERSION_MAJOR * 10000) + (KMPS_VERSION_MINOR * 100)) + KMPS_VERSION_PATCH)

/**
 * Every buffer starts on a multiple of this. An array of `uint64_t` does on most targets.
 */
#define KMPS_ALIGNMENT 8

/**
 * Stands where a state's number would, when there is none.
 */
#define KMPS_NO_STATE 4294967295

/**
 * The short buffer is `memory` or `scratch`, and `kmps_error.needed` counts bytes.
 */
#define KMPS_BUFFER_MEMORY 1

/**
 * The short buffer is the array that takes the results, and `kmps_error.needed` counts its
 * elements: it is the `capacity` or `count` to call again with.
 */
#define KMPS_BUFFER_OUTPUT 2

/**
 * Flag: scale the initial weights, and each state's, to sum to 1.
 */
#define KMPS_MODEL_NORMALIZE 1

/**
 * Flag: the model never stops, and has no final weights.
 */
#define KMPS_MODEL_ENDLESS 2

/**
 * Each byte is a symbol.
 */
#define KMPS_SPELLING_BYTES 0

/**
 * Each UTF-8 character is a symbol.
 */
#define KMPS_SPELLING_CHARACTERS 1

/**
 * Each word between blanks is a symbol.
 */
#define KMPS_SPELLING_TOKENS 2

/**
 * The symbol of an arc that emits nothing.
 */
#define KMPS_EPSILON 4294967295

/**
 * Flag: match the reverse complement too.
 */
#define KMPS_SCAN_BOTH_STRANDS 1

/**
 * Flag: report only the most probable match at each end.
 */
#define KMPS_SCAN_ENDS 2

/**
 * The fastest engine that the model and the memory allow.
 */
#define KMPS_ENGINE_AUTO 0

/**
 * No table: the least memory, and nothing to build.
 */
#define KMPS_ENGINE_DIRECT 1

/**
 * A table, full or partial.
 */
#define KMPS_ENGINE_TABLE 2

/**
 * The memory for a stream whose pattern has a full table.
 */
#define KMPS_TABLE_STREAM_SIZE 32

/**
 * Flag: scan the reverse complement too.
 */
#define KMPS_MOTIFS_BOTH_STRANDS 1

/**
 * Flag: thresholds are log-odds scores against the background, not probabilities.
 */
#define KMPS_MOTIFS_LOG_ODDS 2

/**
 * Flag: use no vector instructions. The matches are the same.
 */
#define KMPS_MOTIFS_PORTABLE 4

/**
 * Flag: with both strands, there are `2 * count` thresholds: the plus strand's, then the minus
 * strand's. Thresholds from P-values need this, unless each symbol of the background is as common
 * as its complement.
 */
#define KMPS_MOTIFS_STRAND_THRESHOLDS 16

/**
 * The memory for `kmps_demux_init`.
 */
#define KMPS_DEMUX_SIZE 192

/**
 * What a `kmps_channel` takes besides the symbols that it holds.
 */
#define KMPS_CHANNEL_HEAD_SIZE 96

/**
 * A barcode at either end of a read will do. The far end is the start of its reverse complement.
 */
#define KMPS_ENDS_EITHER 0

/**
 * Only the read's start is looked at.
 */
#define KMPS_ENDS_START 1

/**
 * Both ends must have the same barcode.
 */
#define KMPS_ENDS_BOTH 2

/**
 * A flag for `kmps_demux_options`: channels take qualities. `kmps_demux_call` takes them in any case.
 */
#define KMPS_DEMUX_QUALITIES 1

/**
 * Another: use no vector instructions.
 */
#define KMPS_DEMUX_PORTABLE 2

/**
 * One barcode has the confidence asked for.
 */
#define KMPS_CALL_OK 0

/**
 * Most likely there is no barcode.
 */
#define KMPS_CALL_NONE 1

/**
 * Most likely there is a listed barcode, but none is sure enough.
 */
#define KMPS_CALL_AMBIGUOUS 2

/**
 * Most likely the kit's flanks hold something that is not in it.
 */
#define KMPS_CALL_UNLISTED 3

/**
 * The two ends have different barcodes.
 */
#define KMPS_CALL_CONFLICT 4

/**
 * The memory for `kmps_patterns_load`, whatever the image.
 */
#define KMPS_PATTERNS_LOAD_SIZE 160

/**
 * A flag for `kmps_patterns_options`: find the reverse complements too. Demultiplexing does not need it.
 */
#define KMPS_PATTERNS_BOTH_STRANDS 1

/**
 * A match passes every column, though it may skip some.
 */
#define KMPS_PARTIAL_NONE 0

/**
 * A read's start or end may cut a match off.
 */
#define KMPS_PARTIAL_ENDS 1

/**
 * A match may start and end at any column.
 */
#define KMPS_PARTIAL_ANYWHERE 2

/**
 * The memory for `kmps_finder_init`.
 */
#define KMPS_FINDER_SIZE 256

/**
 * What a `kmps_site_stream` takes besides the symbols that it holds.
 */
#define KMPS_SITE_STREAM_HEAD_SIZE 112

/**
 * A flag for `kmps_finder_options`: a pattern competes only with itself.
 */
#define KMPS_FINDER_EACH 1

/**
 * Another: streams take qualities. `kmps_finder_find` takes them in any case.
 */
#define KMPS_FINDER_QUALITIES 2

/**
 * Another: the threshold is `bits`, even if that is 0.
 */
#define KMPS_FINDER_BITS 4

/**
 * Another: use no vector instructions.
 */
#define KMPS_FINDER_PORTABLE 8

/**
 * Edits are substitutions.
 */
#define KMPS_METRIC_HAMMING 0

/**
 * Edits are substitutions, insertions and deletions.
 */
#define KMPS_METRIC_LEVENSHTEIN 1

/**
 * Edits are those, and swaps of two neighbours (optimal string alignment).
 */
#define KMPS_METRIC_OSA 3

/**
 * Added to a metric with `|`: the strings with the fewest edits come first, and of those the most
 * probable. Without it, probability alone decides.
 */
#define KMPS_RANK_DISTANCE 256

/**
 * The version of the image format that this release writes. It reads all earlier ones too.
 */
#define KMPS_IMAGE_VERSION 1

/**
 * The memory for `kmps_model_load`, whatever the image.
 */
#define KMPS_MODEL_LOAD_SIZE 384

/**
 * The memory for `kmps_pattern_load`, whatever the image.
 */
#define KMPS_PATTERN_LOAD_SIZE 896

/**
 * The memory for `kmps_pattern_load_full`, and for `kmps_pattern_load` when the table is full.
 */
#define KMPS_PATTERN_LOAD_FULL_SIZE 128

/**
 * Flag for a draw: make one attempt, and give `KMPS_ERROR_LIMIT` if its string does not fit.
 */
#define KMPS_SAMPLE_ONCE 1

/**
 * Best-first search, which proves its answer if the budget allows.
 */
#define KMPS_CONSENSUS_EXACT 0

/**
 * Scores random strings until a better one is unlikely.
 */
#define KMPS_CONSENSUS_SAMPLING 1

/**
 * The strings with the best single paths, in that order. The threshold and the proof are about
 * paths; the probabilities given are of strings.
 */
#define KMPS_CONSENSUS_BEST_PATH 2

/**
 * A prediction suffix tree: contexts of any length, kept where they improve prediction.
 */
#define KMPS_LEARN_SUFFIX_TREE 0

/**
 * A Markov chain: every context in the sample, up to the order.
 */
#define KMPS_LEARN_NGRAM 1

/**
 * The prefix-tree automaton: each record has the probability of its share of the sample.
 */
#define KMPS_LEARN_PREFIX_TREE 2

/**
 * A general automaton, by Baum-Welch from random weights.
 */
#define KMPS_LEARN_EM 4

/**
 * A hidden Markov model, by Baum-Welch: `max_states` hidden states, and one that only starts.
 */
#define KMPS_LEARN_HMM 5

/**
 * A deterministic automaton, by state merging.
 */
#define KMPS_LEARN_MERGE 6

/**
 * A suffix tree, or one of the three kinds above: whichever predicts held-out records best.
 */
#define KMPS_LEARN_BEST 7

/**
 * Flag: ignore where records start and stop, and make an endless model.
 */
#define KMPS_LEARN_ENDLESS 1

/**
 * The most trials that one learner makes.
 */
#define KMPS_LEARN_MAX_TRIALS 8

/**
 * Flag: the model is an HMM, and stays one. It has one initial state that no arc enters, and each
 * arc is a move times its target's emission.
 */
#define KMPS_FIT_HMM 1

/**
 * In `kmps_node_info`: no parent, or no state.
 */
#define KMPS_TREE_NONE 4294967295

/**
 * Flag: cut the record at each symbol that some model lacks, such as N, and score the pieces as
 * records of their own. Without it, such a symbol rules that model out.
 */
#define KMPS_CLASSIFY_SKIP_UNKNOWN 1

/**
 * In `kmps_verdict`: every model rules the record out, or all of it is skipped.
 */
#define KMPS_CLASSIFY_NONE 4294967295

/**
 * Verdict: the budget ended first, or the question does not apply.
 */
#define KMPS_EQUIVALENCE_UNDECIDED 0

/**
 * Verdict: every string has the same probability, within the tolerance.
 */
#define KMPS_EQUIVALENCE_EQUAL 1

/**
 * Verdict: the witness has two different probabilities.
 */
#define KMPS_EQUIVALENCE_DIFFER 2

/**
 * Kind of measure: it has no meaning for these models, or is out of reach.
 */
#define KMPS_MEASURE_UNAVAILABLE 0

/**
 * Kind of measure: right up to rounding.
 */
#define KMPS_MEASURE_EXACT 1

/**
 * Kind of measure: certain to lie between two bounds.
 */
#define KMPS_MEASURE_BRACKET 2

/**
 * Kind of measure: a mean over sampled strings.
 */
#define KMPS_MEASURE_ESTIMATE 3

/**
 * What is kept of one read that comes in chunks. Its `kmps_demux` must outlive it.
 */
typedef struct kmps_channel kmps_channel;

/**
 * Corrects one record after another. One thread at a time; its model must outlive it.
 *
 * The answer is the best path together with its best alignment to the record. For a deterministic
 * model with substitutions alone, that is exactly the most probable original.
 */
typedef struct kmps_corrector kmps_corrector;

/**
 * A kit of barcodes with the rules for calling them. Immutable. The set must outlive it.
 */
typedef struct kmps_demux kmps_demux;

/**
 * An immutable deterministic automaton with no weights, which any number of threads may share.
 */
typedef struct kmps_dfa kmps_dfa;

/**
 * A set of patterns with a threshold. Immutable. The set must outlive it.
 */
typedef struct kmps_finder kmps_finder;

/**
 * New weights for a model, before they become a model of their own. Immutable. It does not need
 * the sample, but the old model must outlive it.
 */
typedef struct kmps_fitter kmps_fitter;

/**
 * An immutable grammar, which any number of threads may share.
 */
typedef struct kmps_grammar kmps_grammar;

/**
 * Draws strings from one grammar. It belongs to one thread at a time, and its grammar must outlive it.
 */
typedef struct kmps_grammar_sampler kmps_grammar_sampler;

/**
 * What was learned from a sample, before it becomes a model. Immutable, and needs neither the
 * sample nor the options.
 */
typedef struct kmps_learner kmps_learner;

/**
 * An immutable automaton, which any number of threads may share.
 */
typedef struct kmps_model kmps_model;

/**
 * One scan for motifs. It belongs to one call at a time.
 */
typedef struct kmps_motif_stream kmps_motif_stream;

/**
 * Position matrices compiled for scanning in one pass. Immutable: any number of threads may share it.
 */
typedef struct kmps_motifs kmps_motifs;

/**
 * A model and a threshold, ready to scan. Immutable: any number of streams and threads may share
 * it. Its model must outlive it, unless its table is full.
 */
typedef struct kmps_pattern kmps_pattern;

/**
 * Noisy patterns, compiled for `kmps_finder_init` and `kmps_demux_init`. Immutable.
 */
typedef struct kmps_patterns kmps_patterns;

/**
 * Distinct strings, the most probable first, and ties in alphabet order. It is immutable, and
 * needs only the memory that it is in.
 */
typedef struct kmps_ranking kmps_ranking;

/**
 * One round of expected counts of errors, for a set of sequence patterns that must outlive it. Add
 * the windows that were called with confidence, compile the rates that come out, and count again:
 * three rounds are enough.
 */
typedef struct kmps_rate_fitter kmps_rate_fitter;

/**
 * Draws strings from one model. It belongs to one thread at a time, and its model must outlive it.
 */
typedef struct kmps_sampler kmps_sampler;

/**
 * Scores one string after another, whole or in chunks. It belongs to one thread at a time, and
 * its model must outlive it.
 */
typedef struct kmps_scorer kmps_scorer;

/**
 * A model prepared for many nearest-string searches. It is immutable, any number of threads may
 * share it, and its model must outlive it.
 */
typedef struct kmps_searcher kmps_searcher;

/**
 * The search of one read that comes in chunks. Its finder must outlive it.
 */
typedef struct kmps_site_stream kmps_site_stream;

/**
 * One scan with a pattern, which must outlive it. It belongs to one thread at a time, and its
 * memory is fixed however long the text.
 */
typedef struct kmps_stream kmps_stream;

/**
 * An immutable probabilistic transducer, which any number of threads may share.
 */
typedef struct kmps_transducer kmps_transducer;

/**
 * A prediction suffix tree. Immutable; its model must outlive it. Nodes are numbered by the length
 * of their contexts, so 0 is the root.
 */
typedef struct kmps_tree kmps_tree;

/**
 * How a call ended: `KMPS_OK` or a `KMPS_ERROR_` value. The numbers are permanent, and later
 * versions may add more.
 */
typedef int32_t kmps_status;

/**
 * One transition.
 */
typedef struct kmps_arc {
  /**
   * The state left, from 0.
   */
  uint32_t from;
  /**
   * The symbol's place in the alphabet, from 0; or `KMPS_EPSILON`.
   */
  uint32_t symbol;
  /**
   * The state entered.
   */
  uint32_t to;
  /**
   * The probability. Repeated arcs add up.
   */
  double weight;
} kmps_arc;

/**
 * A model as arrays. They are copied, and may go once the model is built.
 */
typedef struct kmps_model_spec {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * `KMPS_MODEL_` flags.
   */
  uint32_t flags;
  /**
   * How `alphabet` divides into symbols: a `KMPS_SPELLING_` value.
   */
  uint32_t spelling;
  /**
   * The number of states, at least 1.
   */
  uint32_t states;
  /**
   * The symbols in order, such as "ACGT": from 1 to 255 of them.
   */
  const char *alphabet;
  /**
   * The length of `alphabet` in bytes.
   */
  size_t alphabet_length;
  /**
   * The probability of starting in each state. NULL starts in state 0.
   */
  const double *initial;
  /**
   * The probability of stopping in each state. NULL only for an endless model.
   */
  const double *finals;
  /**
   * The arcs, in any order.
   */
  const struct kmps_arc *arcs;
  /**
   * The number of arcs.
   */
  size_t arc_count;
} kmps_model_spec;

/**
 * Why a call failed, and where. It is written only on failure.
 */
typedef struct kmps_error {
  /**
   * What the call returned.
   */
  kmps_status status;
  /**
   * The line of text at fault, from 1; else 0.
   */
  uint32_t line;
  /**
   * The cause, as a static string that ends in NUL. Its wording may change.
   */
  const char *cause;
  /**
   * For `KMPS_ERROR_BUFFER_TOO_SMALL`, the size of `buffer` to call again with; else 0.
   */
  size_t needed;
  /**
   * Where the word at fault starts in the text.
   */
  uint32_t word_start;
  /**
   * The length of that word; else 0.
   */
  uint32_t word_length;
  /**
   * The number at fault, such as a sum of weights; else NaN.
   */
  double value;
  /**
   * The state at fault; else `KMPS_NO_STATE`.
   */
  uint32_t state;
  /**
   * For `KMPS_ERROR_BUFFER_TOO_SMALL`, which one is short: a `KMPS_BUFFER_` value; else 0.
   */
  uint32_t buffer;
  /**
   * Zero.
   */
  uint32_t reserved[4];
} kmps_error;

/**
 * Options for `kmps_model_parse`.
 */
typedef struct kmps_parse_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * 0 or `KMPS_MODEL_NORMALIZE`.
   */
  uint32_t flags;
} kmps_parse_options;

/**
 * Facts about a model.
 */
typedef struct kmps_model_info {
  /**
   * The number of states.
   */
  uint32_t states;
  /**
   * The number of arcs, after epsilon removal.
   */
  uint32_t arcs;
  /**
   * The number of symbols.
   */
  uint32_t symbols;
  /**
   * A `KMPS_SPELLING_` value.
   */
  uint32_t spelling;
  /**
   * 1 if there is one initial state and at most one arc for each state and symbol.
   */
  uint32_t deterministic;
  /**
   * 1 if the model never stops.
   */
  uint32_t endless;
  /**
   * 1 if some weights sum to less than 1, or some state that is reached can never stop.
   */
  uint32_t loses_mass;
  /**
   * Zero.
   */
  uint32_t reserved[9];
} kmps_model_info;

/**
 * Facts about one state.
 */
typedef struct kmps_state_info {
  /**
   * The probability of starting here.
   */
  double initial;
  /**
   * The probability of stopping here; 0 in an endless model.
   */
  double stop;
  /**
   * The name, inside the model's memory and with no terminator; NULL if states have no names.
   */
  const char *name;
  /**
   * The length of `name`.
   */
  size_t name_length;
  /**
   * The number of arcs that leave.
   */
  uint32_t arcs;
  /**
   * Zero.
   */
  uint32_t reserved[3];
} kmps_state_info;

/**
 * How well a model predicts a sample. Zero it to begin. One impossible string makes the averages
 * infinite, and an average over nothing is NaN.
 */
typedef struct kmps_perplexity {
  /**
   * The strings added.
   */
  uint64_t strings;
  /**
   * Their lengths, summed.
   */
  uint64_t symbols;
  /**
   * How many had probability 0.
   */
  uint64_t impossible;
  /**
   * Their log probabilities, summed.
   */
  double logp;
  /**
   * The cross-entropy of a string, in bits.
   */
  double bits_per_string;
  /**
   * The cross-entropy of a symbol, in bits. The end of a string is not counted as a symbol.
   */
  double bits_per_symbol;
  /**
   * 2 to the power of `bits_per_symbol`.
   */
  double perplexity;
  /**
   * The same with each string's end counted as a symbol, as n-gram toolkits do.
   */
  double perplexity_with_ends;
  /**
   * Zero.
   */
  uint64_t reserved[4];
} kmps_perplexity;

/**
 * Options for `kmps_pattern_compile`. Only the flags and lengths change which matches are found.
 */
typedef struct kmps_scan_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * `KMPS_SCAN_` flags.
   */
  uint32_t flags;
  /**
   * The fewest symbols in a match. A match is never empty.
   */
  uint32_t min_length;
  /**
   * The most symbols in a match; 0 for whatever the threshold allows.
   */
  uint32_t max_length;
  /**
   * A `KMPS_ENGINE_` value.
   */
  uint32_t engine;
  /**
   * The most bytes in the finished table; 0 for as many as the buffer holds.
   */
  uint32_t table_bytes;
  /**
   * Roughly how many symbols will be scanned, so that no more table is built than they repay;
   * 0 for very many.
   */
  uint64_t expected_symbols;
} kmps_scan_options;

/**
 * Facts about a pattern.
 */
typedef struct kmps_pattern_info {
  /**
   * No match is longer. 0 if there is no bound, which only `KMPS_SCAN_ENDS` allows.
   */
  uint32_t window;
  /**
   * 1 if the table is full: a scan is then one look-up a symbol, with no floating point.
   */
  uint32_t full;
  /**
   * The bytes in the table; 0 if there is none.
   */
  size_t table_bytes;
  /**
   * Zero.
   */
  uint32_t reserved[8];
} kmps_pattern_info;

/**
 * A substring that reaches the threshold.
 */
typedef struct kmps_match {
  /**
   * The position of its first symbol, from 0.
   */
  uint64_t start;
  /**
   * The position after its last symbol.
   */
  uint64_t end;
  /**
   * The natural log of its probability.
   */
  double logp;
  /**
   * 1 if it is the reverse complement that matches, else 0.
   */
  uint32_t reverse;
  /**
   * Zero.
   */
  uint32_t reserved;
} kmps_match;

/**
 * Receives a match, which lasts until it returns: 0 to go on, anything else to pause. Using the
 * stream that called it gives `KMPS_ERROR_IN_USE`. It must return: after a `longjmp` the stream
 * stays in use until `kmps_stream_init`.
 */
typedef int32_t (*kmps_match_callback)(void *context, const struct kmps_match *found);

/**
 * What a P-value comes to for one motif.
 */
typedef struct kmps_motif_cutoff {
  /**
   * The least log-odds score of a match, in nats: a threshold for `KMPS_MOTIFS_LOG_ODDS`.
   */
  double score;
  /**
   * The chance that a background string scores that much. It is above the P-value asked for only
   * when even the motif's best strings are that common; they then match, and nothing else does.
   */
  double pvalue;
  /**
   * 1 if both are exact, as they always are for DNA up to 12 columns; 0 for close estimates.
   */
  uint32_t exact;
  /**
   * Zero.
   */
  uint32_t reserved[3];
} kmps_motif_cutoff;

/**
 * Options for `kmps_motifs_compile`.
 */
typedef struct kmps_motifs_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * `KMPS_MOTIFS_` flags.
   */
  uint32_t flags;
  /**
   * With `KMPS_MOTIFS_LOG_ODDS`, the frequency of each symbol. NULL with count 0 is uniform.
   */
  const double *background;
  /**
   * The length of `background`.
   */
  size_t background_count;
} kmps_motifs_options;

/**
 * Facts about compiled motifs.
 */
typedef struct kmps_motifs_info {
  /**
   * The memory that `kmps_motif_stream_init` needs.
   */
  size_t stream_size;
  /**
   * The scratch that `kmps_motif_stream_feed` needs.
   */
  size_t scratch_size;
  /**
   * The number of columns in the longest motif.
   */
  uint32_t longest;
  /**
   * 1 if scanning uses vector instructions.
   */
  uint32_t vectorised;
  /**
   * Zero.
   */
  uint32_t reserved[6];
} kmps_motifs_info;

/**
 * A match of one motif. It lasts until the callback returns.
 */
typedef struct kmps_motif_hit {
  /**
   * The place of its first byte in the stream, from 0.
   */
  uint64_t start;
  /**
   * The place after its last byte.
   */
  uint64_t end;
  /**
   * The motif's log probability of the string, whatever the thresholds measure.
   */
  double logp;
  /**
   * 1 if it is the reverse complement of `text` that matches, else 0.
   */
  uint32_t reverse;
  /**
   * The motif's place in the array that was compiled.
   */
  uint32_t motif;
  /**
   * The `end - start` bytes matched, even if they came in several chunks. No terminator.
   */
  const char *text;
} kmps_motif_hit;

/**
 * Receives a match, and returns 0 to go on or anything else to pause. It must not use the stream
 * or the scratch, or compile the motifs anew: that ends the feed with an error.
 */
typedef int32_t (*kmps_motif_callback)(void *context, const struct kmps_motif_hit *hit);

/**
 * How reads are called.
 */
typedef struct kmps_demux_options {
  /**
   * `sizeof(kmps_demux_options)`.
   */
  uint32_t struct_size;
  /**
   * `KMPS_DEMUX_` flags.
   */
  uint32_t flags;
  /**
   * A `KMPS_ENDS_` value.
   */
  uint32_t ends;
  /**
   * The symbols that are looked at from an end; 0 for 150.
   */
  uint32_t window;
  /**
   * The share of all the odds that a barcode needs, above a half; 0 for 0.99.
   */
  float confidence;
} kmps_demux_options;

/**
 * What was decided of one read.
 */
typedef struct kmps_call {
  /**
   * A `KMPS_CALL_` value.
   */
  uint32_t status;
  /**
   * The best barcode, whatever the status, by its place in the set.
   */
  uint32_t pattern;
  /**
   * The base-2 log of that barcode's mean odds.
   */
  float bits;
  /**
   * Its share of all the odds.
   */
  float confidence;
  /**
   * 1 if that barcode is called at the read's start, else 0.
   */
  uint32_t at_start;
  /**
   * 1 if it is called at the far end, else 0.
   */
  uint32_t at_end;
  /**
   * Zero.
   */
  uint32_t reserved[2];
} kmps_call;

/**
 * The error rates of a column. Before it, the column is skipped with probability `deletion`, and a
 * background letter is inserted with probability `insertion`, except before the first column.
 * Otherwise it is read, as each wrong base with a third of `substitution`.
 */
typedef struct kmps_error_rates {
  /**
   * Below 0.75.
   */
  double substitution;
  /**
   * With `deletion`, below 1.
   */
  double insertion;
  /**
   * 0 or more, like the others.
   */
  double deletion;
} kmps_error_rates;

/**
 * What one pattern is made from. Zero it, then set `letters` for a sequence; `letters`, `columns`,
 * `emissions` and `transitions` for a profile HMM; or `model`.
 */
typedef struct kmps_pattern_source {
  /**
   * Its name, which may be empty.
   */
  const char *name;
  /**
   * The length of the name.
   */
  size_t name_length;
  /**
   * A sequence's bases, with IUPAC codes; or the alphabet of a profile HMM.
   */
  const char *letters;
  /**
   * The number of letters.
   */
  size_t length;
  /**
   * A sequence's error rates.
   */
  const struct kmps_error_rates *rates;
  /**
   * 0 for 0.08, 0.04 and 0.08; 1 for the same rates in each column; or `length`.
   */
  size_t rate_count;
  /**
   * NULL; or for each column of a sequence, the weights of A, C, G and T as what it is misread as.
   */
  const double *substitutes;
  /**
   * The match states of a profile HMM. Its insert states emit the background.
   */
  size_t columns;
  /**
   * For each column, the probability of each letter.
   */
  const double *emissions;
  /**
   * From the begin state and then from each column, seven probabilities in HMMER's order:
   * m->m, m->i, m->d, i->m, i->i, d->m, d->d.
   */
  const double *transitions;
  /**
   * Any model that stops, such as a motif.
   */
  const struct kmps_model *model;
  /**
   * Zero.
   */
  size_t reserved[2];
} kmps_pattern_source;

/**
 * What patterns are compiled for.
 */
typedef struct kmps_patterns_options {
  /**
   * `sizeof(kmps_patterns_options)`.
   */
  uint32_t struct_size;
  /**
   * 0 or `KMPS_PATTERNS_BOTH_STRANDS`.
   */
  uint32_t flags;
  /**
   * A `KMPS_PARTIAL_` value.
   */
  uint32_t partial;
  /**
   * For a model that is not a position matrix: the longest match that counts; 0 for no limit.
   */
  uint32_t max_length;
  /**
   * The frequency of each symbol in the first pattern's order: for a sequence A, C, G and T.
   */
  const double *background;
  /**
   * The number of frequencies; 0 for equal ones.
   */
  size_t background_count;
} kmps_patterns_options;

/**
 * Facts about a set of patterns.
 */
typedef struct kmps_patterns_info {
  /**
   * The number of patterns.
   */
  size_t count;
  /**
   * The bytes that `kmps_patterns_write` writes.
   */
  size_t image_size;
  /**
   * The flags that it was compiled with.
   */
  uint32_t flags;
  /**
   * A `KMPS_PARTIAL_` value.
   */
  uint32_t partial;
  /**
   * Zero.
   */
  uint32_t reserved[6];
} kmps_patterns_info;

/**
 * What counts as a site.
 */
typedef struct kmps_finder_options {
  /**
   * `sizeof(kmps_finder_options)`.
   */
  uint32_t struct_size;
  /**
   * `KMPS_FINDER_` flags.
   */
  uint32_t flags;
  /**
   * The most chance sites a symbol of background text may give, on average; 0 for 1e-9.
   */
  double false_rate;
  /**
   * The least score of a site, in place of `false_rate`.
   */
  double bits;
} kmps_finder_options;

/**
 * An end that reaches the threshold, with no higher score on its strand within half the pattern's length.
 */
typedef struct kmps_site {
  /**
   * The start that contributes most, from 0 in the read.
   */
  uint64_t start;
  /**
   * The position after its last symbol.
   */
  uint64_t end;
  /**
   * The read's place among those given, from 0.
   */
  size_t read;
  /**
   * The pattern's place in the set, from 0.
   */
  size_t pattern;
  /**
   * The base-2 log of the odds, right to 0.01.
   */
  float bits;
  /**
   * The pattern's share of all the patterns' odds there.
   */
  float confidence;
  /**
   * 1 if it is the reverse complement that matches, else 0.
   */
  uint32_t reverse;
  /**
   * Zero.
   */
  uint32_t reserved;
} kmps_site;

/**
 * Receives a site, which lasts until it returns: 0 to go on, anything else to stop or pause. It
 * must not use the stream or the scratch of the call.
 */
typedef int32_t (*kmps_site_callback)(void *context, const struct kmps_site *site);

/**
 * Options for the `kmps_nearest_` calls.
 */
typedef struct kmps_nearest_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * A `KMPS_METRIC_` value, perhaps with `KMPS_RANK_DISTANCE`.
   */
  uint32_t metric;
  /**
   * The most edits, k. A byte outside the alphabet always takes one.
   */
  size_t edits;
  /**
   * The most strings to return. 0 means 1.
   */
  size_t top;
  /**
   * The least probability of a string returned, from 0 to 1.
   */
  double threshold;
  /**
   * The most steps to take, each about one arc visited. 0 means 2e10.
   */
  uint64_t budget;
} kmps_nearest_options;

/**
 * A string found.
 */
typedef struct kmps_neighbor {
  /**
   * The natural log of its probability, summed over all paths.
   */
  double logp;
  /**
   * Its codes, with no NUL at the end. They are in the search's scratch, until that is reused.
   */
  const char *string;
  /**
   * The number of codes.
   */
  size_t length;
  /**
   * The fewest edits that turn the input into it.
   */
  size_t distance;
  /**
   * Zero.
   */
  size_t reserved;
} kmps_neighbor;

/**
 * Whether a search's answer is proved best.
 */
typedef struct kmps_proof {
  /**
   * When not exact, no unexplored string has a log probability above this. Else -INFINITY.
   */
  double log_bound;
  /**
   * 1 if nothing better exists; 0 if the budget or the memory ended first.
   */
  uint32_t exact;
  /**
   * Zero.
   */
  uint32_t reserved;
} kmps_proof;

/**
 * The noise between an original and a text: that of `kmps_correct_options`, with swaps and
 * qualities. NULL, or all zero, is no noise.
 */
typedef struct kmps_noise {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * 0.
   */
  uint32_t flags;
  /**
   * The probability that a symbol is observed as another, each other being as likely.
   */
  double error_rate;
  /**
   * The probability of inserting a uniformly random symbol at each chance, at most 0.5.
   */
  double insertion_rate;
  /**
   * The probability that a symbol is deleted, at most 0.5.
   */
  double deletion_rate;
  /**
   * The probability that a symbol is swapped with the next, at most 0.5.
   */
  double swap_rate;
  /**
   * NULL, or in place of `error_rate`: at `original * symbols + observed`, the probability of
   * that observation. Each row sums to at most 1.
   */
  const double *confusion;
  /**
   * The number of entries in `confusion`: the square of the number of symbols.
   */
  size_t confusion_count;
  /**
   * NULL, or in place of `error_rate` and `confusion`: a Phred score for each symbol of the text.
   * These are numbers, so take the offset (33) off FASTQ's characters.
   */
  const uint8_t *qualities;
  /**
   * The number of `qualities`: the length of the text.
   */
  size_t quality_count;
} kmps_noise;

/**
 * Which strings to draw. NULL gives the defaults.
 */
typedef struct kmps_sample_options {
  /**
   * `sizeof(kmps_sample_options)`.
   */
  uint32_t struct_size;
  /**
   * Zero.
   */
  uint32_t flags;
  /**
   * Equal seeds give equal strings, on every target.
   */
  uint64_t seed;
  /**
   * The fewest symbols in a string.
   */
  uint64_t min_length;
  /**
   * The most symbols in a string, and the length of an endless model's. 0 leaves that to the
   * capacity of each draw, which needs less memory.
   */
  uint64_t max_length;
} kmps_sample_options;

/**
 * Which strings to look for. NULL gives the defaults.
 */
typedef struct kmps_consensus_options {
  /**
   * `sizeof(kmps_consensus_options)`.
   */
  uint32_t struct_size;
  /**
   * A `KMPS_CONSENSUS_` value.
   */
  uint32_t method;
  /**
   * The most strings to give. Default: 1, or all that reach `threshold` if there is one.
   */
  uint64_t top;
  /**
   * The least probability worth giving, up to 1. Default: any above 0.
   */
  double threshold;
  /**
   * The fewest symbols in a string. An endless model needs this or a threshold.
   */
  uint64_t min_length;
  /**
   * The most symbols in a string. Default: no limit.
   */
  uint64_t max_length;
  /**
   * The most steps to take. Default: some tens of seconds' worth on a desktop.
   */
  uint64_t budget;
  /**
   * For sampling: the generator's seed.
   */
  uint64_t seed;
  /**
   * For sampling: the chance of a wrong answer to allow, below 1. Default 0.001.
   */
  double error_probability;
} kmps_consensus_options;

/**
 * Facts about a ranking.
 */
typedef struct kmps_ranking_info {
  /**
   * Whether the whole list is proved right and complete.
   */
  struct kmps_proof proof;
  /**
   * After sampling: a bound on the chance that a string was missed. Else NaN.
   */
  double error_probability;
  /**
   * The number of strings.
   */
  size_t count;
  /**
   * Zero.
   */
  uint32_t reserved[8];
} kmps_ranking_info;

/**
 * One string of a ranking.
 */
typedef struct kmps_ranked_string {
  /**
   * Its symbols, inside the ranking's memory and with no terminator.
   */
  const char *codes;
  /**
   * The number of symbols.
   */
  size_t length;
  /**
   * The natural log of its probability.
   */
  double logp;
  /**
   * Whether it is proved to hold this place.
   */
  struct kmps_proof proof;
  /**
   * Zero.
   */
  uint32_t reserved[4];
} kmps_ranked_string;

/**
 * Which bounds to find. NULL gives the mass and the moments alone.
 */
typedef struct kmps_lengths_options {
  /**
   * `sizeof(kmps_lengths_options)`.
   */
  uint32_t struct_size;
  /**
   * Zero.
   */
  uint32_t flags;
  /**
   * The probability `p` that a string must reach, up to 1. With 0 every bound is infinite.
   */
  double threshold;
  /**
   * The seed of the sampled bound.
   */
  uint64_t seed;
  /**
   * The chance that the sampled bound is too low, below 1. Default 0.001.
   */
  double error_probability;
} kmps_lengths_options;

/**
 * No string that reaches the threshold is longer than any of these bounds, which are whole
 * numbers, or INFINITY where they do not apply.
 */
typedef struct kmps_lengths {
  /**
   * The log of the total probability of all strings.
   */
  double log_mass;
  /**
   * The mean length of a string that finishes; INFINITY for an endless model.
   */
  double mean;
  /**
   * The variance of that length.
   */
  double variance;
  /**
   * Chebyshev's bound, `mean + sqrt(variance * mass / p)`.
   */
  double chebyshev;
  /**
   * `(states + 1)^2 / p`.
   */
  double state_count;
  /**
   * The last length for which the strings that long or longer have mass `p` in all.
   */
  double tail;
  /**
   * The longest string of a large sample: a bound except with the error probability.
   */
  double sampled;
  /**
   * The scanner's window, which is usually far the least.
   */
  double window;
  /**
   * Zero.
   */
  uint32_t reserved[8];
} kmps_lengths;

/**
 * Told the share of the work that is done, rising to 1. It must return normally.
 */
typedef void (*kmps_learn_progress)(void *context, double done);

/**
 * How to learn. NULL, or all zero, is a suffix tree of at most 10,000 states that can stop.
 */
typedef struct kmps_learn_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * 0 or `KMPS_LEARN_ENDLESS`.
   */
  uint32_t flags;
  /**
   * `KMPS_LEARN_SUFFIX_TREE`, or another of the kinds above.
   */
  uint32_t kind;
  /**
   * The longest context, at most 255. For a suffix tree 0 means 32; a chain can have order 0.
   */
  uint32_t order;
  /**
   * The most states. A chain or prefix tree fails past it, and the other kinds fit themselves to
   * it. 0 means 10,000 for a suffix tree, 64 for EM, 8 for an HMM, 256 for merging, 128 for the best.
   */
  uint32_t max_states;
  /**
   * A `KMPS_SPELLING_` value for `alphabet`. With no alphabet, `KMPS_SPELLING_TOKENS` takes the
   * sample's words; otherwise its characters, its bytes if it is not UTF-8, or the bases of DNA.
   */
  uint32_t spelling;
  /**
   * The least share of the sample's positions that a suffix tree's context must precede.
   */
  double min_frequency;
  /**
   * Learn-PSA: only a symbol with this probability after a context can justify it.
   */
  double min_probability;
  /**
   * Learn-PSA: a context is kept if it makes a symbol more than this many times as likely as
   * its suffix does. With this and `min_probability` 0, it is kept if it gains more than chance.
   */
  double min_ratio;
  /**
   * A floor under every probability. 0 interpolates each context with its suffix instead.
   */
  double smoothing;
  /**
   * The symbols in order, or NULL to infer them. Any other symbol breaks the context.
   */
  const char *alphabet;
  /**
   * The length of `alphabet` in bytes.
   */
  size_t alphabet_length;
  /**
   * Called now and then during `kmps_learner_run`, if not NULL.
   */
  kmps_learn_progress progress;
  /**
   * Passed to `progress`.
   */
  void *context;
  /**
   * Decides the random starts of Baum-Welch, and which records are held out.
   */
  uint64_t seed;
  /**
   * Baum-Welch: a factor on the time spent in search of a good start, up to 1,000. 0 means 1.
   */
  double effort;
  /**
   * Baum-Welch: the most full iterations, after the stepwise ones. 0 means 20.
   */
  uint32_t iterations;
  /**
   * Must be 0.
   */
  uint32_t reserved;
} kmps_learn_options;

/**
 * A model that was tried, and how well it predicted the records that it had not seen.
 */
typedef struct kmps_learn_trial {
  /**
   * Its kind; never `KMPS_LEARN_BEST`.
   */
  uint32_t kind;
  /**
   * 1 if it won, and went on to learn from all the records.
   */
  uint32_t is_chosen;
  /**
   * Its states.
   */
  uint32_t states;
  /**
   * Its arcs.
   */
  uint32_t arcs;
  /**
   * The bits that it takes for each held-out symbol, with a stop as a symbol.
   */
  double bits_per_symbol;
  /**
   * 0.
   */
  uint64_t reserved;
} kmps_learn_trial;

/**
 * Told the iterations before this one, and the log probability under the weights that it begins
 * with: of the records learned from, and of those held out. It must return normally.
 */
typedef void (*kmps_fit_progress)(void *context, uint32_t iteration, double logp, double held_out);

/**
 * How to fit. NULL, or all zero, gives each arc a weight of its own.
 */
typedef struct kmps_fit_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * 0 or `KMPS_FIT_HMM`.
   */
  uint32_t flags;
  /**
   * The most iterations; 0 means 100.
   */
  uint32_t iterations;
  /**
   * If not 0, the last of every so many records is held out, and their gain stops the fit.
   */
  uint32_t hold_out_every;
  /**
   * Stop when an iteration gains less than this, in nats a symbol. 0 means 1e-6, and a negative
   * number no such stop.
   */
  double tolerance;
  /**
   * The observations that each state's first weights are worth.
   */
  double prior;
  /**
   * Called in each iteration, if not NULL.
   */
  kmps_fit_progress progress;
  /**
   * Passed to `progress`.
   */
  void *context;
} kmps_fit_options;

/**
 * Facts about one node of a tree.
 */
typedef struct kmps_node_info {
  /**
   * The probability of each symbol in the alphabet's order, then of stopping; inside the tree's
   * memory.
   */
  const double *probabilities;
  /**
   * The node of this context without its oldest symbol; `KMPS_TREE_NONE` for the root.
   */
  uint32_t parent;
  /**
   * The model's state with this context, or `KMPS_TREE_NONE`.
   */
  uint32_t state;
  /**
   * Zero.
   */
  uint32_t reserved[4];
} kmps_node_info;

/**
 * The noise, and how hard to search. NULL, or all zero, is no noise, which only fills in symbols
 * that are outside the alphabet.
 */
typedef struct kmps_correct_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * 0.
   */
  uint32_t flags;
  /**
   * The probability that a symbol is observed as another, each other being as likely.
   */
  double error_rate;
  /**
   * The probability of inserting a uniformly random symbol at each chance, at most 0.5.
   */
  double insertion_rate;
  /**
   * The probability that a symbol is deleted, at most 0.5.
   */
  double deletion_rate;
  /**
   * Drops paths whose natural log probability trails the best by more than this: faster, and
   * no longer exact. 0 keeps every path.
   */
  double beam;
  /**
   * NULL, or in place of `error_rate`: at `original * symbols + observed`, the probability of
   * that observation. Each row sums to at most 1. It is copied.
   */
  const double *confusion;
  /**
   * The number of entries in `confusion`: the square of the number of symbols.
   */
  size_t confusion_count;
} kmps_correct_options;

/**
 * What one call settled.
 */
typedef struct kmps_correction {
  /**
   * The natural log of the probability of the original and of the noise that made the record
   * from it; before the record ends, of the part settled so far. It is -INFINITY when nothing
   * explains the record, and what earlier calls wrote is then void.
   */
  double logp;
  /**
   * How many observed symbols are dealt with.
   */
  size_t consumed;
  /**
   * How many symbols of the original were written.
   */
  size_t length;
  /**
   * Zero.
   */
  uint32_t reserved[4];
} kmps_correction;

/**
 * Which model won, and by how much.
 */
typedef struct kmps_verdict {
  /**
   * The natural log of the record's probability under the best model.
   */
  double logp;
  /**
   * How far that is above the runner-up's: INFINITY if no other model is possible, 0 if none is.
   */
  double log_ratio;
  /**
   * The place of the best model, the first of those that tie; or `KMPS_CLASSIFY_NONE`.
   */
  uint32_t best;
  /**
   * Zero.
   */
  uint32_t reserved[3];
} kmps_verdict;

/**
 * One model of a mixture.
 */
typedef struct kmps_mixture_part {
  /**
   * The model.
   */
  const struct kmps_model *model;
  /**
   * Its share, 0 or more. The weights are scaled to sum to 1.
   */
  double weight;
} kmps_mixture_part;

/**
 * How closely to compare, and for how long.
 */
typedef struct kmps_compare_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * The most strings to draw for estimates. Default 10,000.
   */
  uint32_t samples;
  /**
   * Two probabilities of a string of n symbols are the same when their logs differ by at most
   * n + 1 times this. From 0 to 1. Default 1e-9.
   */
  double tolerance;
  /**
   * The most steps for each of equivalence, the brackets and the estimates. Default: some tens of
   * seconds on a desktop for equivalence, and about a second for the other two together.
   */
  uint64_t budget;
  /**
   * Equal seeds give equal estimates.
   */
  uint64_t seed;
} kmps_compare_options;

/**
 * Whether two distributions are the same.
 */
typedef struct kmps_equivalence {
  /**
   * A string on which they differ, in the first model's codes and with no terminator; else NULL.
   * It lies in the call's scratch, or in its sample.
   */
  const char *witness;
  /**
   * The length of `witness`, which may be 0.
   */
  size_t witness_length;
  /**
   * A `KMPS_EQUIVALENCE_` value.
   */
  uint32_t verdict;
  /**
   * Zero.
   */
  uint32_t reserved;
} kmps_equivalence;

/**
 * A number, and how well it is known. Fields that its kind does not give are NaN.
 */
typedef struct kmps_measure {
  /**
   * The exact value, which may be INFINITY, or the estimate.
   */
  double value;
  /**
   * The estimate's standard error; 0 for an exact value.
   */
  double standard_error;
  /**
   * The least that it can be, for a bracket or an exact value.
   */
  double lower;
  /**
   * The most that it can be, for a bracket or an exact value.
   */
  double upper;
  /**
   * A `KMPS_MEASURE_` value.
   */
  uint32_t kind;
  /**
   * Zero.
   */
  uint32_t reserved;
} kmps_measure;

/**
 * How a first distribution P differs from a second, Q. Sums are over all strings. For endless
 * models the entropies and the divergence are per symbol, the co-emission and L2 distance are sums
 * over all prefixes, and the other distances are unavailable.
 */
typedef struct kmps_comparison {
  /**
   * Whether P and Q are the same.
   */
  struct kmps_equivalence equivalence;
  /**
   * The sum of P Q.
   */
  struct kmps_measure coemission;
  /**
   * The square root of the sum of (P - Q)^2.
   */
  struct kmps_measure l2;
  /**
   * The sum of P log2 (P / Q). Exact when both models are deterministic.
   */
  struct kmps_measure kl_bits;
  /**
   * The sum of -P log2 P. Exact when the first model is deterministic.
   */
  struct kmps_measure entropy_bits;
  /**
   * The sum of -P log2 Q. Exact when the second model is deterministic.
   */
  struct kmps_measure cross_entropy_bits;
  /**
   * The sum of |P - Q|: exact, or a bracket.
   */
  struct kmps_measure l1;
  /**
   * An estimate of `l1`, where that is a bracket.
   */
  struct kmps_measure l1_estimate;
  /**
   * The largest |P - Q|.
   */
  struct kmps_measure max;
  /**
   * The largest |log2 (P / Q)|.
   */
  struct kmps_measure log_bits;
  /**
   * Unavailable.
   */
  struct kmps_measure reserved[4];
} kmps_comparison;

/**
 * Which translations to look for. NULL gives the defaults.
 */
typedef struct kmps_translate_options {
  /**
   * The sizeof this struct.
   */
  uint32_t struct_size;
  /**
   * The most translations to give. Default: 1, or all that reach `threshold` if there is one.
   */
  uint32_t top;
  /**
   * The least probability, given the input, worth giving. Default: any above 0.
   */
  double threshold;
  /**
   * The most steps that the search takes. Default: some tens of seconds' worth on a desktop.
   */
  uint64_t budget;
} kmps_translate_options;

/**
 * Facts about a grammar.
 */
typedef struct kmps_grammar_info {
  /**
   * The log of the total probability of all strings.
   */
  double log_mass;
  /**
   * 1 if that total is 1. It is less when derivations can go on for ever, or rules sum to less.
   */
  uint32_t consistent;
  /**
   * The number of nonterminals.
   */
  uint32_t nonterminals;
  /**
   * The number of terminals.
   */
  uint32_t symbols;
  /**
   * The number of rules with a probability above 0.
   */
  uint32_t rules;
  /**
   * The nonterminal that derivations start from.
   */
  uint32_t start;
  /**
   * Zero.
   */
  uint32_t reserved[9];
} kmps_grammar_info;

/**
 * Options for `kmps_grammar_score` and `kmps_grammar_best_parse`. NULL gives the defaults.
 */
typedef struct kmps_grammar_score_options {
  /**
   * `sizeof(kmps_grammar_score_options)`.
   */
  uint32_t struct_size;
  /**
   * Zero.
   */
  uint32_t flags;
  /**
   * The most steps to take; past them the status is `KMPS_ERROR_LIMIT`. Default: some tens of
   * seconds' worth on a desktop.
   */
  uint64_t budget;
} kmps_grammar_score_options;

/**
 * A nonterminal in a parse tree. The symbols of its span that no child covers are its terminals.
 */
typedef struct kmps_parse_node {
  /**
   * The nonterminal's number.
   */
  uint32_t nonterminal;
  /**
   * The number of nodes above it.
   */
  uint32_t depth;
  /**
   * Where its span starts in the string.
   */
  uint32_t start;
  /**
   * Where its span ends.
   */
  uint32_t end;
} kmps_parse_node;

/**
 * Success.
 */
#define KMPS_OK 0

/**
 * A buffer is too small; `kmps_error.buffer` says which, and `kmps_error.needed` gives a size.
 */
#define KMPS_ERROR_BUFFER_TOO_SMALL 1

/**
 * An argument is NaN, out of range or at odds with another, or two buffers overlap.
 */
#define KMPS_ERROR_INVALID_ARGUMENT 2

/**
 * Text does not follow its format; `kmps_error.line` gives the place.
 */
#define KMPS_ERROR_SYNTAX 3

/**
 * The weights or structure are not those of a probabilistic model.
 */
#define KMPS_ERROR_INVALID_MODEL 4

/**
 * A documented limit is passed.
 */
#define KMPS_ERROR_LIMIT 5

/**
 * The operation does not apply to this kind of model.
 */
#define KMPS_ERROR_UNSUPPORTED 6

/**
 * Lengths have no bound; give a maximum length.
 */
#define KMPS_ERROR_UNBOUNDED 7

/**
 * A sum is infinite, or could not be found to full accuracy.
 */
#define KMPS_ERROR_NO_CONVERGENCE 8

/**
 * An image is damaged, inconsistent or of an unknown version.
 */
#define KMPS_ERROR_INVALID_IMAGE 9

/**
 * Two models do not have the same symbols.
 */
#define KMPS_ERROR_ALPHABET_MISMATCH 10

/**
 * The data cannot give a result; it may be empty.
 */
#define KMPS_ERROR_INVALID_DATA 11

/**
 * A pointer that is needed is NULL.
 */
#define KMPS_ERROR_NULL_POINTER 12

/**
 * A pointer or buffer is misaligned.
 */
#define KMPS_ERROR_MISALIGNED 13

/**
 * A handle is of another type, was moved or never made, or what it was made from has changed.
 */
#define KMPS_ERROR_WRONG_HANDLE 14

/**
 * A stream was used from inside its own callback.
 */
#define KMPS_ERROR_IN_USE 15

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The version of the linked library, in the form of `KMPS_VERSION_NUMBER`.
 */
uint32_t kmps_version_number(void);

/**
 * The version of the linked library, as a static string such as "0.1.0".
 */
const char *kmps_version_string(void);

/**
 * A static string that explains `status`. Never NULL.
 */
const char *kmps_status_message(kmps_status status);

/**
 * Called if the library finds its own data inconsistent: a buffer that is in use was overwritten,
 * or there is a bug. No input leads here. Define a function of this name to replace the library's,
 * which does nothing; when it returns, the library executes a trap instruction.
 * `file` has `file_length` bytes and no terminator. To save flash, release builds for
 * microcontrollers pass NULL and zeros.
 */
void kmps_fatal_error(const char *file, size_t file_length, uint32_t line);

/**
 * The memory that always suffices for `kmps_model_build`. With epsilon arcs it allows for the
 * worst that removing them can add; far less usually works. Cost: one pass over the arcs.
 */
kmps_status kmps_model_build_size(const struct kmps_model_spec *spec,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds a model in `memory`: checks the weights, and removes epsilon arcs.
 * Cost: about linear in the arcs, before and after that removal.
 */
kmps_status kmps_model_build(const struct kmps_model_spec *spec,
                             void *memory,
                             size_t size,
                             const struct kmps_model **model,
                             struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_model_parse`. It allows for every mention of a state
 * being a new one, so less usually works. Cost: one pass over the text.
 */
kmps_status kmps_model_parse_size(const char *text,
                                  size_t length,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds a model in `memory` from `.pfa` text, which may go afterwards. An error gives the line
 * and the word at fault. Cost: about linear in the text.
 */
kmps_status kmps_model_parse(const char *text,
                             size_t length,
                             const struct kmps_parse_options *options,
                             void *memory,
                             size_t size,
                             const struct kmps_model **model,
                             struct kmps_error *error);

/**
 * Writes `model` as `.pfa` text that reads back the same, with no terminator. If `capacity` is
 * too small (it may be 0), the error gives the length. Cost: linear in the model.
 */
kmps_status kmps_model_write(const struct kmps_model *model,
                             char *text,
                             size_t capacity,
                             size_t *length,
                             struct kmps_error *error);

/**
 * Fills `info`. Cost: constant.
 */
kmps_status kmps_model_describe(const struct kmps_model *model,
                                struct kmps_model_info *info,
                                struct kmps_error *error);

/**
 * Fills `info` for one state. If `capacity` is not 0, also copies the arcs that leave it; when
 * they do not fit, the error gives their number. Cost: linear in those arcs.
 */
kmps_status kmps_model_state(const struct kmps_model *model,
                             uint32_t state,
                             struct kmps_state_info *info,
                             struct kmps_arc *arcs,
                             size_t capacity,
                             struct kmps_error *error);

/**
 * Copies the byte that stands for each symbol, in the alphabet's order. 255 bytes always suffice.
 */
kmps_status kmps_model_alphabet(const struct kmps_model *model,
                                char *codes,
                                size_t capacity,
                                size_t *count,
                                struct kmps_error *error);

/**
 * Turns text into the one byte a symbol that other calls take. Only models of tokens or non-ASCII
 * characters need it. A `capacity` of `length` always suffices, and `codes` may be `text`.
 * Cost: linear in the text.
 */
kmps_status kmps_model_encode(const struct kmps_model *model,
                              const char *text,
                              size_t length,
                              char *codes,
                              size_t capacity,
                              size_t *count,
                              struct kmps_error *error);

/**
 * The reverse of `kmps_model_encode`, with no terminator. If `capacity` is too small (it may be
 * 0), the error gives the length. Cost: linear in the text.
 */
kmps_status kmps_model_decode(const struct kmps_model *model,
                              const char *codes,
                              size_t count,
                              char *text,
                              size_t capacity,
                              size_t *length,
                              struct kmps_error *error);

/**
 * Checks a word list, and gives the memory that always suffices for `kmps_model_parse_list`: about
 * 40 bytes a string and 45 a symbol. That allows for strings which share nothing, so less usually
 * works. Cost: a few passes over the text.
 */
kmps_status kmps_model_parse_list_size(const char *text,
                                       size_t length,
                                       size_t *size,
                                       struct kmps_error *error);

/**
 * Builds the minimal automaton of a word list in `memory`. The text is UTF-8, and may go afterwards.
 * Each line has a string, then perhaps a tab and a count, which is 1 if absent; in a text with no
 * tab, a blank may come before every line's count. Repeated strings add up, and a string's
 * probability is its share of the total. An error gives the line. Cost: that of sorting the lines.
 */
kmps_status kmps_model_parse_list(const char *text,
                                  size_t length,
                                  void *memory,
                                  size_t size,
                                  const struct kmps_model **model,
                                  struct kmps_error *error);

/**
 * The least memory for `kmps_scorer_init`, and the scratch for `kmps_score_string`.
 */
kmps_status kmps_scorer_size(const struct kmps_model *model,
                             size_t *size,
                             struct kmps_error *error);

/**
 * The memory with which `kmps_scorer_init` is fastest. It is larger only for dense models.
 */
kmps_status kmps_scorer_fast_size(const struct kmps_model *model,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * The memory for `kmps_scorer_init_prefix` and `kmps_scorer_init_suffix`.
 */
kmps_status kmps_scorer_affix_size(const struct kmps_model *model,
                                   size_t *size,
                                   struct kmps_error *error);

/**
 * Makes a scorer of whole strings in `memory`, with nothing fed. Cost: at most linear in the model.
 */
kmps_status kmps_scorer_init(const struct kmps_model *model,
                             void *memory,
                             size_t size,
                             struct kmps_scorer **scorer,
                             struct kmps_error *error);

/**
 * Makes a scorer of the probability that a string starts with what is fed.
 * Cost: one sparse linear system.
 */
kmps_status kmps_scorer_init_prefix(const struct kmps_model *model,
                                    void *memory,
                                    size_t size,
                                    struct kmps_scorer **scorer,
                                    struct kmps_error *error);

/**
 * Makes a scorer of the probability that a string ends with what is fed. Not for endless models.
 * Cost: two sparse linear systems.
 */
kmps_status kmps_scorer_init_suffix(const struct kmps_model *model,
                                    void *memory,
                                    size_t size,
                                    struct kmps_scorer **scorer,
                                    struct kmps_error *error);

/**
 * Goes back to the empty string. Cost: constant for a deterministic model, else its states.
 */
kmps_status kmps_scorer_reset(struct kmps_scorer *scorer, struct kmps_error *error);

/**
 * Appends `text` to the string. Cost of a symbol: one look-up for a deterministic model, else
 * the arcs that leave the states reached.
 */
kmps_status kmps_scorer_feed(struct kmps_scorer *scorer,
                             const char *text,
                             size_t length,
                             struct kmps_error *error);

/**
 * The log probability of the string so far; feeding may go on afterwards. `forward` gets the log
 * forward weight of each of the first `count` states, and `count` may be 0.
 */
kmps_status kmps_scorer_result(const struct kmps_scorer *scorer,
                               double *logp,
                               double *forward,
                               size_t count,
                               struct kmps_error *error);

/**
 * The log probability of `text`, summed over all its paths, in one call. `kmps_scorer_size` gives
 * the size of `scratch`. For many strings and a dense model, a scorer is faster.
 */
kmps_status kmps_score_string(const struct kmps_model *model,
                              const char *text,
                              size_t length,
                              void *scratch,
                              size_t size,
                              double *logp,
                              struct kmps_error *error);

/**
 * The scratch for `kmps_score_backward`, for any text.
 */
kmps_status kmps_score_backward_size(const struct kmps_model *model,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * The log probability of `text` by the backward algorithm. Unless `count` is 0, `from_state` gets
 * its log probability from each state. Cost: the length times the model.
 */
kmps_status kmps_score_backward(const struct kmps_model *model,
                                const char *text,
                                size_t length,
                                void *scratch,
                                size_t size,
                                double *logp,
                                double *from_state,
                                size_t count,
                                struct kmps_error *error);

/**
 * The scratch for `kmps_score_viterbi` on texts up to `length`. It grows as its square root.
 */
kmps_status kmps_score_viterbi_size(const struct kmps_model *model,
                                    size_t length,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * The log probability of the best single path that emits `text`. Unless `count` is 0, `path` gets
 * its `length + 1` states, which mean nothing when the result is -INFINITY.
 * Cost: about twice the length times the model.
 */
kmps_status kmps_score_viterbi(const struct kmps_model *model,
                               const char *text,
                               size_t length,
                               void *scratch,
                               size_t size,
                               double *logp,
                               uint32_t *path,
                               size_t count,
                               struct kmps_error *error);

/**
 * The scratch for `kmps_score_infix` on texts up to `length`.
 */
kmps_status kmps_score_infix_size(const struct kmps_model *model,
                                  size_t length,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * The log probability that a string has `text` in it at least once. Not for endless models.
 * Cost: a sparse linear system of the length times the model.
 */
kmps_status kmps_score_infix(const struct kmps_model *model,
                             const char *text,
                             size_t length,
                             void *scratch,
                             size_t size,
                             double *logp,
                             struct kmps_error *error);

/**
 * Adds one string's score and length to `totals`, and updates the averages. Cost: constant.
 */
kmps_status kmps_perplexity_add(struct kmps_perplexity *totals,
                                double logp,
                                uint64_t length,
                                struct kmps_error *error);

/**
 * The scratch that `kmps_score_posterior` needs for texts of up to `length` codes. It grows with
 * the square root of that. Cost: constant.
 */
kmps_status kmps_score_posterior_size(const struct kmps_model *model,
                                      size_t length,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * The log probability of `text`, and `length + 1` rows of `probabilities`: row `i` has, for each
 * state, the probability that the model is in it after `i` codes, given all of `text`. All are 0
 * when the result is -INFINITY. Cost: about three times the length times the model.
 */
kmps_status kmps_score_posterior(const struct kmps_model *model,
                                 const char *text,
                                 size_t length,
                                 void *scratch,
                                 size_t size,
                                 double *logp,
                                 double *probabilities,
                                 size_t capacity,
                                 struct kmps_error *error);

/**
 * The least memory for `kmps_pattern_compile`, at any threshold: about 40 bytes a state. With no
 * more, a scan can be a hundred times slower than with `kmps_pattern_recommended_size`.
 */
kmps_status kmps_pattern_size(const struct kmps_model *model,
                              const struct kmps_scan_options *options,
                              size_t *size,
                              struct kmps_error *error);

/**
 * The memory to give `kmps_pattern_compile` for full speed: an estimate of what the whole table
 * takes, with a margin, and at most 64 MB beyond what the model's size calls for. The table grows
 * about as 1 / threshold; `expected_symbols` and `table_bytes` lower it. Only the part that is used
 * is touched. Cost: that of compiling with the least memory, and 8 KB of stack.
 */
kmps_status kmps_pattern_recommended_size(const struct kmps_model *model,
                                          double threshold,
                                          const struct kmps_scan_options *options,
                                          size_t *size,
                                          struct kmps_error *error);

/**
 * Compiles, in `memory`, a scan for the substrings whose probability is at least `threshold`
 * (above 0, at most 1). Less memory makes a scan slower, and never changes its matches.
 * `KMPS_ERROR_UNBOUNDED` asks for a `max_length`. Cost: linear in the table built.
 */
kmps_status kmps_pattern_compile(const struct kmps_model *model,
                                 double threshold,
                                 const struct kmps_scan_options *options,
                                 void *memory,
                                 size_t size,
                                 const struct kmps_pattern **pattern,
                                 struct kmps_error *error);

/**
 * The least memory for `kmps_pattern_compile_containing`, with a word of `length` symbols.
 */
kmps_status kmps_pattern_containing_size(const struct kmps_model *model,
                                         size_t length,
                                         size_t *size,
                                         struct kmps_error *error);

/**
 * The memory with which that search is fastest. It is larger only for a model that is not
 * deterministic. Cost: constant.
 */
kmps_status kmps_pattern_containing_recommended_size(const struct kmps_model *model,
                                                     size_t length,
                                                     size_t *size,
                                                     struct kmps_error *error);

/**
 * Compiles a search for the most probable substring that contains `word`, which is copied. Feeding
 * delivers nothing; `kmps_stream_finish` delivers the answer. The threshold starts from the word's
 * own probability or from `threshold`, whichever is greater, and rises with each match.
 * `threshold` may be 0 if the word itself could match. Cost: the window times the model's arcs.
 */
kmps_status kmps_pattern_compile_containing(const struct kmps_model *model,
                                            const char *word,
                                            size_t length,
                                            double threshold,
                                            const struct kmps_scan_options *options,
                                            void *memory,
                                            size_t size,
                                            const struct kmps_pattern **pattern,
                                            struct kmps_error *error);

/**
 * Describes a pattern. Cost: constant.
 */
kmps_status kmps_pattern_describe(const struct kmps_pattern *pattern,
                                  struct kmps_pattern_info *info,
                                  struct kmps_error *error);

/**
 * The least memory for `kmps_stream_init`: `KMPS_TABLE_STREAM_SIZE` with a full table. Otherwise
 * it is linear in the window, times the states for a partial table of a model that is not deterministic.
 */
kmps_status kmps_stream_size(const struct kmps_pattern *pattern,
                             size_t *size,
                             struct kmps_error *error);

/**
 * The memory with which a stream is fastest. With a partial table on a 64-bit target it is 53 KB
 * more than the least, in which long chunks are scanned in batches. Cost: constant.
 */
kmps_status kmps_stream_recommended_size(const struct kmps_pattern *pattern,
                                         size_t *size,
                                         struct kmps_error *error);

/**
 * Makes a stream in `memory`, at position 0. Cost: at most linear in its size.
 */
kmps_status kmps_stream_init(const struct kmps_pattern *pattern,
                             void *memory,
                             size_t size,
                             struct kmps_stream **stream,
                             struct kmps_error *error);

/**
 * Goes back to position 0, for a new text. Matches left by a pause are dropped.
 * Cost: constant with a full table.
 */
kmps_status kmps_stream_reset(struct kmps_stream *stream, struct kmps_error *error);

/**
 * Scans the next chunk, of any size. Each match goes to `callback` as soon as its last symbol is
 * read: by end, then start, then forward strand first.
 *
 * `consumed`, which may be NULL, gets `length` unless the callback pauses. To resume, feed the
 * bytes that were not consumed. A byte is consumed only once every match that ends with it has
 * been delivered, so nothing is lost or repeated.
 *
 * Cost with a full table: one look-up a symbol. On 64-bit targets long chunks are several times
 * faster a symbol than short ones, and take 13 KB of stack.
 */
kmps_status kmps_stream_feed(struct kmps_stream *stream,
                             const char *text,
                             size_t length,
                             kmps_match_callback callback,
                             void *context,
                             size_t *consumed,
                             struct kmps_error *error);

/**
 * Consumes the next chunk, and gives the number of matches that `kmps_stream_feed` would deliver
 * for it. With a full table the cost does not depend on that number.
 */
kmps_status kmps_stream_count(struct kmps_stream *stream,
                              const char *text,
                              size_t length,
                              uint64_t *count,
                              struct kmps_error *error);

/**
 * Ends the text, and resets the stream. For a pattern from `kmps_pattern_compile_containing`,
 * `callback` gets the answer, if there is one. Other patterns hold nothing back, and do not need
 * this call. Cost: at most the square of the window, in steps of the model.
 */
kmps_status kmps_stream_finish(struct kmps_stream *stream,
                               kmps_match_callback callback,
                               void *context,
                               struct kmps_error *error);

/**
 * The number of symbols consumed since the stream was made or reset. Cost: constant.
 */
kmps_status kmps_stream_position(const struct kmps_stream *stream,
                                 uint64_t *position,
                                 struct kmps_error *error);

/**
 * The memory that `kmps_motif_build` needs. Cost: constant.
 */
kmps_status kmps_motif_build_size(const char *alphabet,
                                  size_t letters,
                                  size_t columns,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds in `memory` the model of a position matrix, which every call that takes a model accepts.
 *
 * `alphabet` is `letters` bytes, such as "ACGT". `counts[column * letters + letter]` may be
 * fractional. Each gets `pseudocount` added (0.25 is usual), then each column is scaled to sum
 * to 1. There are 1 to 4,096 columns; in an error, the state is the column. Both arrays may go
 * afterwards. Cost: linear in the matrix.
 */
kmps_status kmps_motif_build(const char *alphabet,
                             size_t letters,
                             const double *counts,
                             size_t columns,
                             double pseudocount,
                             void *memory,
                             size_t size,
                             const struct kmps_model **model,
                             struct kmps_error *error);

/**
 * The number of columns if `model` is a position matrix, however it was made; else 0.
 * Cost: linear in the matrix.
 */
kmps_status kmps_motif_columns(const struct kmps_model *model,
                               size_t *columns,
                               struct kmps_error *error);

/**
 * The scratch for a threshold on either strand: at most 200 KB beyond the matrix's own size.
 */
kmps_status kmps_motif_threshold_size(const struct kmps_model *model,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * The lowest log-odds score that a random string reaches with probability at most `pvalue`.
 * `background` is that string's frequency of each symbol; NULL with count 0 is uniform.
 * It holds for the plus strand; for the other, see `kmps_motif_reverse_threshold`.
 * Cost: at most 4,352 steps for each cell of the matrix.
 */
kmps_status kmps_motif_threshold(const struct kmps_model *model,
                                 double pvalue,
                                 const double *background,
                                 size_t background_count,
                                 void *scratch,
                                 size_t size,
                                 struct kmps_motif_cutoff *cutoff,
                                 struct kmps_error *error);

/**
 * The same for the minus strand, to be given with `KMPS_MOTIFS_STRAND_THRESHOLDS`. `background` is
 * still that of the text. The two differ unless each symbol is as common as its complement.
 */
kmps_status kmps_motif_reverse_threshold(const struct kmps_model *model,
                                         double pvalue,
                                         const double *background,
                                         size_t background_count,
                                         void *scratch,
                                         size_t size,
                                         struct kmps_motif_cutoff *cutoff,
                                         struct kmps_error *error);

/**
 * The memory that `kmps_motifs_compile` needs: for DNA, 80 bytes a column and at most 530 a motif
 * and strand. Cost: linear in the matrices.
 */
kmps_status kmps_motifs_compile_size(const struct kmps_model *const *models,
                                     size_t count,
                                     const struct kmps_motifs_options *options,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Compiles `count` position matrices of one alphabet, each with its own threshold, in `memory`.
 * The models and arrays may go afterwards. Cost: linear in the matrices.
 */
kmps_status kmps_motifs_compile(const struct kmps_model *const *models,
                                const double *thresholds,
                                size_t count,
                                const struct kmps_motifs_options *options,
                                void *memory,
                                size_t size,
                                const struct kmps_motifs **motifs,
                                struct kmps_error *error);

/**
 * Fills `info`. Cost: constant.
 */
kmps_status kmps_motifs_describe(const struct kmps_motifs *motifs,
                                 struct kmps_motifs_info *info,
                                 struct kmps_error *error);

/**
 * Makes a stream at position 0 in `memory`. `motifs` must outlast it; if they are compiled anew,
 * and differently, the stream is refused. Cost: the longest motif.
 */
kmps_status kmps_motif_stream_init(const struct kmps_motifs *motifs,
                                   void *memory,
                                   size_t size,
                                   struct kmps_motif_stream **stream,
                                   struct kmps_error *error);

/**
 * Takes `stream` back to position 0, for another text. Cost: constant.
 */
kmps_status kmps_motif_stream_reset(struct kmps_motif_stream *stream, struct kmps_error *error);

/**
 * Gives `callback` each match that ends in `text`: by end, start, strand, then motif.
 *
 * `consumed` is `length` unless the callback pauses. Feeding the rest then resumes, with nothing
 * lost or repeated: a byte is consumed once every match that ends with it has been given. Streams
 * may take turns with one `scratch`. Cost: linear in `length` and in the number of motifs.
 */
kmps_status kmps_motif_stream_feed(struct kmps_motif_stream *stream,
                                   const char *text,
                                   size_t length,
                                   kmps_motif_callback callback,
                                   void *context,
                                   void *scratch,
                                   size_t size,
                                   size_t *consumed,
                                   struct kmps_error *error);

/**
 * Makes a demultiplexer in `KMPS_DEMUX_SIZE` bytes. The patterns are the barcodes with their
 * flanks, as they appear at a read's start.
 */
kmps_status kmps_demux_init(const struct kmps_patterns *patterns,
                            const struct kmps_demux_options *options,
                            void *memory,
                            size_t size,
                            const struct kmps_demux **demux,
                            struct kmps_error *error);

/**
 * As `kmps_demux_init`, for the usual kit: sequences or motifs, matched whole, whose odds fit in a
 * `float`. Any other set gives `KMPS_ERROR_UNSUPPORTED`. A firmware that makes its demultiplexers
 * only with this call, and does not trim, links less code.
 */
kmps_status kmps_demux_init_small(const struct kmps_patterns *patterns,
                                  const struct kmps_demux_options *options,
                                  void *memory,
                                  size_t size,
                                  const struct kmps_demux **demux,
                                  struct kmps_error *error);

/**
 * The least scratch for a call, which is all that a channel or a single read gains from.
 */
kmps_status kmps_demux_scratch_size(const struct kmps_demux *demux,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * The scratch with which a host calls 24 reads side by side, about ten times faster each.
 */
kmps_status kmps_demux_recommended_size(const struct kmps_demux *demux,
                                        size_t *size,
                                        struct kmps_error *error);

/**
 * Fills `calls` for `count` reads, which lie end to end in `text` and end at each of `ends`. With
 * `ends` NULL and a `count` of 1, all of `text` is one read. `qualities` is NULL, or has a Phred
 * score for each symbol, without FASTQ's offset.
 * Cost: for each read, the window times the columns, with shared flanks counted once.
 */
kmps_status kmps_demux_call(const struct kmps_demux *demux,
                            const char *text,
                            const uint8_t *qualities,
                            size_t length,
                            const size_t *ends,
                            size_t count,
                            void *scratch,
                            size_t scratch_size,
                            struct kmps_call *calls,
                            struct kmps_error *error);

/**
 * Gives the part of a read, from `start` up to `end`, that is left without the pattern that was called
 * and all that is outside it. `found` is that read's call; with no barcode, the read is left whole.
 */
kmps_status kmps_demux_trim(const struct kmps_demux *demux,
                            const char *text,
                            const uint8_t *qualities,
                            size_t length,
                            const struct kmps_call *found,
                            void *scratch,
                            size_t scratch_size,
                            size_t *start,
                            size_t *end,
                            struct kmps_error *error);

/**
 * The memory for `kmps_channel_init`: `KMPS_CHANNEL_HEAD_SIZE`, and a byte for each symbol of the
 * window. Those are twice as many for both ends, and twice again with qualities.
 */
kmps_status kmps_channel_size(const struct kmps_demux *demux,
                              size_t *size,
                              struct kmps_error *error);

/**
 * Makes a channel in `memory`, at the start of a read.
 */
kmps_status kmps_channel_init(const struct kmps_demux *demux,
                              void *memory,
                              size_t size,
                              struct kmps_channel **channel,
                              struct kmps_error *error);

/**
 * Goes back to the start, for a new read.
 */
kmps_status kmps_channel_reset(struct kmps_channel *channel, struct kmps_error *error);

/**
 * Takes the next chunk, of any size. `ready` gets 1 if the call is now final, else 0. It becomes
 * final only with `KMPS_ENDS_START`, once a window has come. Cost: a copy of at most two windows.
 */
kmps_status kmps_channel_feed(struct kmps_channel *channel,
                              const char *text,
                              const uint8_t *qualities,
                              size_t length,
                              uint32_t *ready,
                              struct kmps_error *error);

/**
 * The call for the read so far. Channels that are called in turn may share scratch.
 */
kmps_status kmps_channel_call(const struct kmps_channel *channel,
                              void *scratch,
                              size_t scratch_size,
                              struct kmps_call *found,
                              struct kmps_error *error);

/**
 * The memory for `kmps_rate_fitter_init`.
 */
kmps_status kmps_rate_fitter_size(const struct kmps_patterns *patterns,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Makes a fitter in `memory`, with no reads.
 */
kmps_status kmps_rate_fitter_init(const struct kmps_patterns *patterns,
                                  void *memory,
                                  size_t size,
                                  struct kmps_rate_fitter **fitter,
                                  struct kmps_error *error);

/**
 * The scratch for `kmps_rate_fitter_add` with a text of this length.
 */
kmps_status kmps_rate_fitter_scratch_size(const struct kmps_rate_fitter *fitter,
                                          size_t length,
                                          size_t *size,
                                          struct kmps_error *error);

/**
 * Counts a stretch of a read that has `pattern` once, somewhere in it. If `reverse` is not 0, the
 * reverse complement of the stretch has it. `qualities` may be NULL. Cost: the length times the columns.
 */
kmps_status kmps_rate_fitter_add(struct kmps_rate_fitter *fitter,
                                 size_t pattern,
                                 const char *text,
                                 const uint8_t *qualities,
                                 size_t length,
                                 uint32_t reverse,
                                 void *scratch,
                                 size_t scratch_size,
                                 struct kmps_error *error);

/**
 * Gives new `rates` for each of the `length` columns of `pattern`, whose letters are `bases`. On entry
 * those are the rates to lean toward, and count for 20 reads. Flanks are pooled over the patterns.
 * `substitutes` is NULL, or gets four weights a column, for `kmps_pattern_source`.
 */
kmps_status kmps_rate_fitter_estimate(const struct kmps_rate_fitter *fitter,
                                      size_t pattern,
                                      const char *bases,
                                      struct kmps_error_rates *rates,
                                      double *substitutes,
                                      size_t length,
                                      struct kmps_error *error);

/**
 * The memory for `kmps_patterns_compile`.
 */
kmps_status kmps_patterns_size(const struct kmps_pattern_source *sources,
                               size_t count,
                               const struct kmps_patterns_options *options,
                               size_t *size,
                               struct kmps_error *error);

/**
 * Compiles patterns that have the same symbols, and keeps nothing of `sources`. For a fault of one
 * pattern, `error.state` is its place from 0, and `error.value` the column from 1 or the place of
 * the pattern that it repeats. Cost: the square of each pattern's columns.
 */
kmps_status kmps_patterns_compile(const struct kmps_pattern_source *sources,
                                  size_t count,
                                  const struct kmps_patterns_options *options,
                                  void *memory,
                                  size_t size,
                                  const struct kmps_patterns **patterns,
                                  struct kmps_error *error);

/**
 * Checks an image of patterns, and makes a handle for it in `memory`. Nothing is copied: the image
 * must be aligned to `KMPS_ALIGNMENT`, and stay unchanged while it is in use. Cost: linear.
 */
kmps_status kmps_patterns_load(const void *image,
                               size_t length,
                               void *memory,
                               size_t size,
                               const struct kmps_patterns **patterns,
                               struct kmps_error *error);

/**
 * Describes a set of patterns.
 */
kmps_status kmps_patterns_describe(const struct kmps_patterns *patterns,
                                   struct kmps_patterns_info *info,
                                   struct kmps_error *error);

/**
 * The name of a pattern, which has no terminator and lasts as long as the set.
 */
kmps_status kmps_patterns_name(const struct kmps_patterns *patterns,
                               size_t pattern,
                               const char **name,
                               size_t *length,
                               struct kmps_error *error);

/**
 * Writes the image of a set, whose size `kmps_patterns_describe` gives, at any alignment.
 */
kmps_status kmps_patterns_write(const struct kmps_patterns *patterns,
                                void *image,
                                size_t capacity,
                                size_t *length,
                                struct kmps_error *error);

/**
 * Makes a finder in `KMPS_FINDER_SIZE` bytes. If a pattern is too short for even its perfect match to
 * reach the threshold, `error.state` is its place, and `error.value` that match's bits.
 */
kmps_status kmps_finder_init(const struct kmps_patterns *patterns,
                             const struct kmps_finder_options *options,
                             void *memory,
                             size_t size,
                             const struct kmps_finder **finder,
                             struct kmps_error *error);

/**
 * The least scratch for `kmps_finder_find` and for streams.
 */
kmps_status kmps_finder_scratch_size(const struct kmps_finder *finder,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * The scratch to give on a host, where it is about a hundred times faster than the least.
 */
kmps_status kmps_finder_recommended_size(const struct kmps_finder *finder,
                                         size_t *size,
                                         struct kmps_error *error);

/**
 * Gives `callback` the sites of `count` reads, which lie end to end in `text` and end at each of
 * `ends`. With `ends` NULL and a `count` of 1, all of `text` is one read. Many at once are faster.
 * `qualities` is NULL, or has a Phred score for each symbol, without FASTQ's offset.
 *
 * Sites come by read, end, strand and pattern, until the callback returns anything but 0.
 * Cost: the length times the columns, with shared flanks counted once.
 */
kmps_status kmps_finder_find(const struct kmps_finder *finder,
                             const char *text,
                             const uint8_t *qualities,
                             size_t length,
                             const size_t *ends,
                             size_t count,
                             void *scratch,
                             size_t scratch_size,
                             kmps_site_callback callback,
                             void *context,
                             struct kmps_error *error);

/**
 * The memory for `kmps_site_stream_init`: a few times the longest pattern.
 */
kmps_status kmps_site_stream_size(const struct kmps_finder *finder,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Makes a stream in `memory`, at the start of a read.
 */
kmps_status kmps_site_stream_init(const struct kmps_finder *finder,
                                  void *memory,
                                  size_t size,
                                  struct kmps_site_stream **stream,
                                  struct kmps_error *error);

/**
 * Goes back to the start, for a new read. Sites that were not yet reported are dropped.
 */
kmps_status kmps_site_stream_reset(struct kmps_site_stream *stream, struct kmps_error *error);

/**
 * Takes the next chunk, of any size. A site is reported once half the longest pattern has followed
 * it, or up to 32 symbols later. Streams that are fed in turn may share scratch.
 *
 * `consumed`, which may be NULL, gets `length` unless the callback pauses. To resume, feed the
 * rest: nothing is lost or repeated.
 */
kmps_status kmps_site_stream_feed(struct kmps_site_stream *stream,
                                  const char *text,
                                  const uint8_t *qualities,
                                  size_t length,
                                  void *scratch,
                                  size_t scratch_size,
                                  kmps_site_callback callback,
                                  void *context,
                                  size_t *consumed,
                                  struct kmps_error *error);

/**
 * Ends the read, and reports its last sites. `done`, which may be NULL, gets 0 if the callback paused,
 * and then this must be called again. Otherwise it gets 1, and the stream is ready for a new read.
 */
kmps_status kmps_site_stream_finish(struct kmps_site_stream *stream,
                                    void *scratch,
                                    size_t scratch_size,
                                    kmps_site_callback callback,
                                    void *context,
                                    uint32_t *done,
                                    struct kmps_error *error);

/**
 * The least scratch for `kmps_nearest_find` and `kmps_searcher_find`, on texts up to `length`.
 * It grows as states * edits * log(length), but the states do not count for a word list with up to
 * 3 edits. More makes a search faster, and never changes an exact answer.
 */
kmps_status kmps_nearest_size(const struct kmps_model *model,
                              size_t length,
                              const struct kmps_nearest_options *options,
                              size_t *size,
                              struct kmps_error *error);

/**
 * The scratch in which such a search usually runs at full speed. It is at most 64 MB and 16 bytes
 * an arc over the least, and a search touches only the part that it uses.
 */
kmps_status kmps_nearest_recommended_size(const struct kmps_model *model,
                                          size_t length,
                                          const struct kmps_nearest_options *options,
                                          size_t *size,
                                          struct kmps_error *error);

/**
 * Finds the best distinct strings within `options->edits` of `text`. `neighbors` gets
 * them, best first, and `count` their number, which is 0 when none qualifies. `capacity` should be
 * `options->top`. Ties go to fewer edits, then the shorter string, then alphabet order.
 *
 * `scratch` belongs to this call, and then holds the strings: copy one out before searching for it
 * in turn, or the call is refused. Cost: length * edits * arcs for a deterministic model, and of a
 * large one only the arcs within reach count. For others it can be exponential; when the budget ends, the call still
 * succeeds, with the best strings so far, and `proof` has a bound on every string within reach.
 */
kmps_status kmps_nearest_find(const struct kmps_model *model,
                              const char *text,
                              size_t length,
                              const struct kmps_nearest_options *options,
                              void *scratch,
                              size_t size,
                              struct kmps_neighbor *neighbors,
                              size_t capacity,
                              size_t *count,
                              struct kmps_proof *proof,
                              struct kmps_error *error);

/**
 * The memory for `kmps_searcher_init`: about 16 bytes an arc on x86-64 and AArch64, and a
 * constant elsewhere.
 */
kmps_status kmps_searcher_size(const struct kmps_model *model,
                               size_t *size,
                               struct kmps_error *error);

/**
 * Prepares `model`, in `memory`, for many searches. A word list gains an index, which makes
 * searches with up to 3 edits many times faster. Cost: linear in its arcs.
 */
kmps_status kmps_searcher_init(const struct kmps_model *model,
                               void *memory,
                               size_t size,
                               const struct kmps_searcher **searcher,
                               struct kmps_error *error);

/**
 * As `kmps_nearest_find`, without preparing the model again. Each thread needs its own scratch.
 */
kmps_status kmps_searcher_find(const struct kmps_searcher *searcher,
                               const char *text,
                               size_t length,
                               const struct kmps_nearest_options *options,
                               void *scratch,
                               size_t size,
                               struct kmps_neighbor *neighbors,
                               size_t capacity,
                               size_t *count,
                               struct kmps_proof *proof,
                               struct kmps_error *error);

/**
 * The scratch for `kmps_nearest_enumerate`, on texts up to `length`.
 */
kmps_status kmps_nearest_enumerate_size(const struct kmps_model *model,
                                        size_t length,
                                        const struct kmps_nearest_options *options,
                                        size_t *size,
                                        struct kmps_error *error);

/**
 * As `kmps_nearest_find`, by scoring every string within reach: for checking and comparison.
 * Cost: about (length * symbols) to the power of the edits.
 */
kmps_status kmps_nearest_enumerate(const struct kmps_model *model,
                                   const char *text,
                                   size_t length,
                                   const struct kmps_nearest_options *options,
                                   void *scratch,
                                   size_t size,
                                   struct kmps_neighbor *neighbors,
                                   size_t capacity,
                                   size_t *count,
                                   struct kmps_proof *proof,
                                   struct kmps_error *error);

/**
 * Scratch that `kmps_nearest_intersect` always accepts for texts up to `length`. It allows for
 * every pair of states, so far less usually works.
 */
kmps_status kmps_nearest_intersect_size(const struct kmps_model *model,
                                        size_t length,
                                        const struct kmps_nearest_options *options,
                                        size_t *size,
                                        struct kmps_error *error);

/**
 * As `kmps_nearest_find`, by searching the model's product with an automaton of the strings within
 * reach: for checking and comparison. Of strings that tie for the last place it may choose others.
 * It has no swaps, and ranks only by probability.
 * Cost: at least the model's arcs for each state of that automaton.
 */
kmps_status kmps_nearest_intersect(const struct kmps_model *model,
                                   const char *text,
                                   size_t length,
                                   const struct kmps_nearest_options *options,
                                   void *scratch,
                                   size_t size,
                                   struct kmps_neighbor *neighbors,
                                   size_t capacity,
                                   size_t *count,
                                   struct kmps_proof *proof,
                                   struct kmps_error *error);

/**
 * The scratch for `kmps_nearest_posterior`, on texts up to `length`. It grows as length * edits,
 * and as length * states if the model is not deterministic. More is of no use.
 */
kmps_status kmps_nearest_posterior_size(const struct kmps_model *model,
                                        size_t length,
                                        const struct kmps_nearest_options *options,
                                        size_t *size,
                                        struct kmps_error *error);

/**
 * As `kmps_nearest_find`, but ranks by the model's probability times that of `noise` making `text`
 * from the string. It takes no `KMPS_RANK_DISTANCE`. `shares` has `capacity` places too, and
 * gets each string's share of the total within reach; `logp` is the model's alone.
 *
 * Cost: that of the model's strings within reach, which are few in a word list. When the budget
 * ends first, `proof` says so, and only the strings seen by then count.
 */
kmps_status kmps_nearest_posterior(const struct kmps_model *model,
                                   const char *text,
                                   size_t length,
                                   const struct kmps_nearest_options *options,
                                   const struct kmps_noise *noise,
                                   void *scratch,
                                   size_t size,
                                   struct kmps_neighbor *neighbors,
                                   double *shares,
                                   size_t capacity,
                                   size_t *count,
                                   struct kmps_proof *proof,
                                   struct kmps_error *error);

/**
 * `KMPS_IMAGE_VERSION` of the linked library.
 */
uint32_t kmps_image_version(void);

/**
 * Checks an image, and makes a handle for its model in `memory`. Nothing is copied: the image must
 * be aligned to `KMPS_ALIGNMENT`, and stay unchanged while the model is in use. It may be
 * read-only, and `length` may run past its end. A damaged or inconsistent image gives
 * `KMPS_ERROR_INVALID_IMAGE`. Cost: linear in the image, with no floating point.
 */
kmps_status kmps_model_load(const void *image,
                            size_t length,
                            void *memory,
                            size_t size,
                            const struct kmps_model **model,
                            struct kmps_error *error);

/**
 * Makes a handle for `model` without its states' names, whose image is smaller, as that of
 * `kmps compile --strip` is. `memory` has `KMPS_MODEL_LOAD_SIZE` bytes, and `model` must outlive
 * the new handle. Cost: linear in the model.
 */
kmps_status kmps_model_strip(const struct kmps_model *model,
                             void *memory,
                             size_t size,
                             const struct kmps_model **stripped,
                             struct kmps_error *error);

/**
 * As `kmps_model_load`, for the image's scan table, full or partial. It needs no model handle.
 * An image with no table gives `KMPS_ERROR_UNSUPPORTED`.
 */
kmps_status kmps_pattern_load(const void *image,
                              size_t length,
                              void *memory,
                              size_t size,
                              const struct kmps_pattern **pattern,
                              struct kmps_error *error);

/**
 * As `kmps_pattern_load`, but a partial table gives `KMPS_ERROR_UNSUPPORTED`. A program that makes
 * its patterns only with this call links no floating point, and no other scan engine.
 */
kmps_status kmps_pattern_load_full(const void *image,
                                   size_t length,
                                   void *memory,
                                   size_t size,
                                   const struct kmps_pattern **pattern,
                                   struct kmps_error *error);

/**
 * The length of the image that `kmps_image_write` writes. Cost: linear in the table.
 */
kmps_status kmps_image_size(const struct kmps_model *model,
                            const struct kmps_pattern *pattern,
                            size_t *size,
                            struct kmps_error *error);

/**
 * Writes an image of `model` to the start of `image`, as `kmps compile` does. Unless `pattern` is
 * NULL, it must have been compiled from `model` with `KMPS_ENGINE_TABLE`, and its table goes in
 * too; the pattern of another model gives `KMPS_ERROR_INVALID_ARGUMENT`. Cost: linear in the image.
 */
kmps_status kmps_image_write(const struct kmps_model *model,
                             const struct kmps_pattern *pattern,
                             void *image,
                             size_t capacity,
                             size_t *length,
                             struct kmps_error *error);

/**
 * The memory for `kmps_sampler_init`: 8 bytes an arc and state, and 16 for each state and position
 * up to the larger length limit. A model that loses mass needs more.
 */
kmps_status kmps_sampler_size(const struct kmps_model *model,
                              const struct kmps_sample_options *options,
                              size_t *size,
                              struct kmps_error *error);

/**
 * Makes a sampler in `memory`. Each string of an allowed length comes with its probability over
 * the mass of them all; `KMPS_ERROR_INVALID_DATA` if there are none. Cost: one pass over the arcs
 * for each position up to the larger length limit.
 */
kmps_status kmps_sampler_init(const struct kmps_model *model,
                              const struct kmps_sample_options *options,
                              void *memory,
                              size_t size,
                              struct kmps_sampler **sampler,
                              struct kmps_error *error);

/**
 * Draws a string of at most `capacity` symbols into `codes`, with no terminator. Longer strings are
 * drawn again; `KMPS_ERROR_LIMIT` after twenty million symbols of those. Cost: linear in the symbols drawn.
 */
kmps_status kmps_sampler_draw(struct kmps_sampler *sampler,
                              uint32_t flags,
                              char *codes,
                              size_t capacity,
                              size_t *length,
                              struct kmps_error *error);

/**
 * The least memory for `kmps_consensus_search`. More makes it faster, and lets it hold longer
 * strings and more of them. It never changes an exact answer.
 */
kmps_status kmps_consensus_size(const struct kmps_model *model,
                                const struct kmps_consensus_options *options,
                                size_t *size,
                                struct kmps_error *error);

/**
 * The memory to give `kmps_consensus_search`. It holds the strings wanted, and lets all but hard
 * searches finish. Only the part that is used is touched. Cost: constant.
 */
kmps_status kmps_consensus_recommended_size(const struct kmps_model *model,
                                            const struct kmps_consensus_options *options,
                                            size_t *size,
                                            struct kmps_error *error);

/**
 * Finds the most probable strings, each summed over its paths, and leaves them in `memory`. If the
 * budget or the memory ends first, the ranking holds the best so far and a bound. Cost: polynomial
 * for a deterministic model; otherwise up to the budget.
 */
kmps_status kmps_consensus_search(const struct kmps_model *model,
                                  const struct kmps_consensus_options *options,
                                  void *memory,
                                  size_t size,
                                  const struct kmps_ranking **ranking,
                                  struct kmps_error *error);

/**
 * Fills `info`. Cost: constant.
 */
kmps_status kmps_ranking_describe(const struct kmps_ranking *ranking,
                                  struct kmps_ranking_info *info,
                                  struct kmps_error *error);

/**
 * Gives the string in place `index`, from 0. Cost: constant.
 */
kmps_status kmps_ranking_get(const struct kmps_ranking *ranking,
                             size_t index,
                             struct kmps_ranked_string *string,
                             struct kmps_error *error);

/**
 * The scratch for `kmps_lengths_find`: linear in the states and arcs.
 */
kmps_status kmps_lengths_size(const struct kmps_model *model,
                              size_t *size,
                              struct kmps_error *error);

/**
 * Fills `lengths`. `scratch` is free again afterwards. Cost: up to three linear systems, and at
 * most a few hundred million arc visits whatever the threshold.
 */
kmps_status kmps_lengths_find(const struct kmps_model *model,
                              const struct kmps_lengths_options *options,
                              void *scratch,
                              size_t size,
                              struct kmps_lengths *lengths,
                              struct kmps_error *error);

/**
 * The memory that `kmps_learner_run` needs: for a suffix tree, 10 bytes for each of `text` and 16
 * for each arc allowed. Cost: one pass over the text, if the alphabet is to be inferred.
 */
kmps_status kmps_learner_size(const char *text,
                              size_t length,
                              const size_t *ends,
                              size_t records,
                              const struct kmps_learn_options *options,
                              size_t *size,
                              struct kmps_error *error);

/**
 * Learns from `text`, as written and not encoded. It holds `records` records end to end, each
 * stopping at its entry in `ends`; with `records` 0 it is all one record.
 * Cost: for a suffix tree, about the length times the depth of the contexts worth testing; for
 * Baum-Welch, seconds on a desktop's core. It takes 16 KB of stack.
 */
kmps_status kmps_learner_run(const char *text,
                             size_t length,
                             const size_t *ends,
                             size_t records,
                             const struct kmps_learn_options *options,
                             void *memory,
                             size_t size,
                             const struct kmps_learner **learner,
                             struct kmps_error *error);

/**
 * How many symbols of the sample were learned from, and how many were left out for being outside
 * the alphabet or, for a prefix tree, in a record with one that is. Cost: constant.
 */
kmps_status kmps_learner_count(const struct kmps_learner *learner,
                               size_t *used,
                               size_t *skipped,
                               struct kmps_error *error);

/**
 * The models that `KMPS_LEARN_BEST` or `KMPS_LEARN_EM` compared, in the order that they were
 * tried. Other kinds have none. Cost: constant.
 */
kmps_status kmps_learner_trials(const struct kmps_learner *learner,
                                struct kmps_learn_trial *trials,
                                size_t capacity,
                                size_t *count,
                                struct kmps_error *error);

/**
 * The memory that `kmps_learner_model` needs. Cost: linear in the states' names.
 */
kmps_status kmps_learner_model_size(const struct kmps_learner *learner,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Builds the learned model in `memory`; the learner's memory may then go. A suffix tree, chain or
 * prefix tree is deterministic, and its states are named by their contexts.
 * Cost: linear in the model.
 */
kmps_status kmps_learner_model(const struct kmps_learner *learner,
                               void *memory,
                               size_t size,
                               const struct kmps_model **model,
                               struct kmps_error *error);

/**
 * The memory that `kmps_fitter_run` needs. It grows with the arcs, and with the states times the
 * square root of the longest record. Cost: linear in the records' number.
 */
kmps_status kmps_fitter_size(const struct kmps_model *model,
                             const char *text,
                             size_t length,
                             const size_t *ends,
                             size_t records,
                             const struct kmps_fit_options *options,
                             size_t *size,
                             struct kmps_error *error);

/**
 * Fits `model` to `text`, which is codes, as for scoring, cut into records as for
 * `kmps_learner_run`. A record of probability 0 gives `KMPS_ERROR_INVALID_DATA`, with its number
 * from 0 as the error's value. Cost: each iteration is three or four scorings of the text.
 */
kmps_status kmps_fitter_run(const struct kmps_model *model,
                            const char *text,
                            size_t length,
                            const size_t *ends,
                            size_t records,
                            const struct kmps_fit_options *options,
                            void *memory,
                            size_t size,
                            const struct kmps_fitter **fitter,
                            struct kmps_error *error);

/**
 * How many times the weights were updated, and the last log probability of the records learned
 * from, which a later update can only have raised. Cost: constant.
 */
kmps_status kmps_fitter_result(const struct kmps_fitter *fitter,
                               uint32_t *iterations,
                               double *logp,
                               struct kmps_error *error);

/**
 * For each state, how often the records are expected to leave it or to stop in it. A state with 0
 * was never visited, and keeps its weights. Cost: linear in the states.
 */
kmps_status kmps_fitter_visits(const struct kmps_fitter *fitter,
                               double *visits,
                               size_t capacity,
                               struct kmps_error *error);

/**
 * The memory that `kmps_fitter_model` needs. Cost: linear in the states.
 */
kmps_status kmps_fitter_model_size(const struct kmps_fitter *fitter,
                                   size_t *size,
                                   struct kmps_error *error);

/**
 * Builds the fitted model in `memory`, with the old one's states, names and arcs. The fitter and
 * the old model may then go. Cost: linear in the model.
 */
kmps_status kmps_fitter_model(const struct kmps_fitter *fitter,
                              void *memory,
                              size_t size,
                              const struct kmps_model **model,
                              struct kmps_error *error);

/**
 * The memory that `kmps_tree_build` needs. Cost: constant.
 */
kmps_status kmps_tree_size(const struct kmps_model *model, size_t *size, struct kmps_error *error);

/**
 * Builds in `memory` the tree of a model whose states are named by their contexts, as learned ones
 * are, and gives its number of nodes. Any other model is `KMPS_ERROR_UNSUPPORTED`.
 * Cost: linear in the tree, if every node is a state.
 */
kmps_status kmps_tree_build(const struct kmps_model *model,
                            void *memory,
                            size_t size,
                            const struct kmps_tree **tree,
                            uint32_t *nodes,
                            struct kmps_error *error);

/**
 * Fills `info` for one node. Cost: constant.
 */
kmps_status kmps_tree_node(const struct kmps_tree *tree,
                           uint32_t node,
                           struct kmps_node_info *info,
                           struct kmps_error *error);

/**
 * Copies a node's context, spelt as a state's name, with no terminator. If `capacity` is too small
 * (it may be 0), the error gives the length. Cost: linear in that length.
 */
kmps_status kmps_tree_name(const struct kmps_tree *tree,
                           uint32_t node,
                           char *name,
                           size_t capacity,
                           size_t *length,
                           struct kmps_error *error);

/**
 * The node that predicts what follows `history`, a record so far. Cost: linear in its length.
 */
kmps_status kmps_tree_find(const struct kmps_tree *tree,
                           const char *history,
                           size_t length,
                           uint32_t *node,
                           struct kmps_error *error);

/**
 * The least memory for `kmps_corrector_init`, whatever the records' lengths: about 180 bytes a
 * state and 8 an arc. Another 1,000 bytes a state about halve the time. Cost: constant.
 */
kmps_status kmps_corrector_size(const struct kmps_model *model,
                                const struct kmps_correct_options *options,
                                size_t *size,
                                struct kmps_error *error);

/**
 * Makes a corrector in `memory`. Cost: linear in the model.
 */
kmps_status kmps_corrector_init(const struct kmps_model *model,
                                const struct kmps_correct_options *options,
                                void *memory,
                                size_t size,
                                struct kmps_corrector **corrector,
                                struct kmps_error *error);

/**
 * Corrects a whole record, or the rest of one, and makes ready for the next. Without deletions a
 * `capacity` of `length` suffices; if it is too small, nothing is consumed and the error gives the
 * length needed. `original` may not overlap `observed`. Cost: a pass over the arcs for each symbol, or over those in the beam; in a large
 * word list or Markov chain, over those of the paths that could still win.
 */
kmps_status kmps_corrector_finish(struct kmps_corrector *corrector,
                                  const char *observed,
                                  size_t length,
                                  char *original,
                                  size_t capacity,
                                  struct kmps_correction *result,
                                  struct kmps_error *error);

/**
 * As `kmps_corrector_finish`, for a record that goes on: corrects as much as is already certain.
 * Pass the symbols that were not consumed again, with more after them.
 */
kmps_status kmps_corrector_feed(struct kmps_corrector *corrector,
                                const char *observed,
                                size_t length,
                                char *original,
                                size_t capacity,
                                struct kmps_correction *result,
                                struct kmps_error *error);

/**
 * Abandons the record under way. Cost: constant.
 */
kmps_status kmps_corrector_reset(struct kmps_corrector *corrector, struct kmps_error *error);

/**
 * The scratch that `kmps_classify_record` needs with these models. Cost: linear in `count`.
 */
kmps_status kmps_classify_size(const struct kmps_model *const *models,
                               uint32_t count,
                               size_t *size,
                               struct kmps_error *error);

/**
 * Finds which of two or more models gives `text` the highest probability. Models of tokens or of
 * non-ASCII characters must all have the same alphabet, so that one encoding serves them all.
 * `flags` is 0 or `KMPS_CLASSIFY_SKIP_UNKNOWN`. Cost: that of scoring the text with each.
 */
kmps_status kmps_classify_record(const struct kmps_model *const *models,
                                 uint32_t count,
                                 const char *text,
                                 size_t length,
                                 uint32_t flags,
                                 void *scratch,
                                 size_t size,
                                 struct kmps_verdict *verdict,
                                 struct kmps_error *error);

/**
 * The memory that `kmps_model_trim` needs. Cost: constant.
 */
kmps_status kmps_model_trim_size(const struct kmps_model *model,
                                 size_t *size,
                                 struct kmps_error *error);

/**
 * Builds in `memory` the model without the states that no string of positive probability passes
 * through. As with every construction, the result is independent of the inputs, which may go, and
 * `KMPS_ERROR_INVALID_DATA` says that it would have no strings. Cost: linear in the model.
 */
kmps_status kmps_model_trim(const struct kmps_model *model,
                            void *memory,
                            size_t size,
                            const struct kmps_model **result,
                            struct kmps_error *error);

/**
 * The memory that `kmps_model_normalize` needs. Cost: constant.
 */
kmps_status kmps_model_normalize_size(const struct kmps_model *model,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * Builds in `memory` a trimmed model that loses no mass: each string's probability is divided by the
 * sum of them all. An endless model loses its dead ends, and each state's arcs are scaled to sum to 1.
 * Cost: one sparse linear system.
 */
kmps_status kmps_model_normalize(const struct kmps_model *model,
                                 void *memory,
                                 size_t size,
                                 const struct kmps_model **result,
                                 struct kmps_error *error);

/**
 * The memory that `kmps_model_minimize` needs. Cost: constant.
 */
kmps_status kmps_model_minimize_size(const struct kmps_model *model,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Builds in `memory` the deterministic model with the fewest states and the same probabilities.
 * Weights within 1e-10, relatively, count as equal. `KMPS_ERROR_UNSUPPORTED` if `model` is not
 * deterministic. Cost: O(arcs log arcs), and one sparse linear system if the model loses mass.
 */
kmps_status kmps_model_minimize(const struct kmps_model *model,
                                void *memory,
                                size_t size,
                                const struct kmps_model **result,
                                struct kmps_error *error);

/**
 * The memory that `kmps_model_mixture` needs. Cost: linear in `count`.
 */
kmps_status kmps_model_mixture_size(const struct kmps_mixture_part *parts,
                                    size_t count,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Builds in `memory` the model that picks one of `parts` by its weight and runs it. They must have
 * the same symbols, in any order, and be all endless or all not. Cost: linear in the models.
 */
kmps_status kmps_model_mixture(const struct kmps_mixture_part *parts,
                               size_t count,
                               void *memory,
                               size_t size,
                               const struct kmps_model **result,
                               struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_model_product`. It allows for every pair of states,
 * so `kmps_model_product_tight_size` is usually far less. Cost: linear in the models.
 */
kmps_status kmps_model_product_size(const struct kmps_model *left,
                                    const struct kmps_model *right,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Builds in `memory` the trimmed model that gives each string the product of its two probabilities.
 * It loses mass; see `kmps_model_normalize`. Cost: linear in the arcs that can be reached.
 */
kmps_status kmps_model_product(const struct kmps_model *left,
                               const struct kmps_model *right,
                               void *memory,
                               size_t size,
                               const struct kmps_model **result,
                               struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_model_restrict`. It allows for every pair of states,
 * so `kmps_model_restrict_tight_size` is usually far less. Cost: constant.
 */
kmps_status kmps_model_restrict_size(const struct kmps_model *model,
                                     const struct kmps_dfa *dfa,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Builds in `memory` the trimmed model in which the strings that `dfa` accepts keep their
 * probabilities, and the rest have none. An endless model gives one that stops as soon as `dfa`
 * accepts. Cost: linear in the arcs that can be reached.
 */
kmps_status kmps_model_restrict(const struct kmps_model *model,
                                const struct kmps_dfa *dfa,
                                void *memory,
                                size_t size,
                                const struct kmps_model **result,
                                struct kmps_error *error);

/**
 * The scratch that always suffices for `kmps_language_probability`. It allows for every pair of
 * states, so `kmps_language_probability_tight_size` is usually far less. Cost: constant.
 */
kmps_status kmps_language_probability_size(const struct kmps_model *model,
                                           const struct kmps_dfa *dfa,
                                           size_t *size,
                                           struct kmps_error *error);

/**
 * The log probability that the model's string is one that `dfa` accepts; for an endless model, that
 * some prefix of its output is. Cost: one sparse linear system over the pairs that can be reached.
 */
kmps_status kmps_language_probability(const struct kmps_model *model,
                                      const struct kmps_dfa *dfa,
                                      void *scratch,
                                      size_t size,
                                      double *logp,
                                      struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_dfa_parse`. Cost: one pass over the text.
 */
kmps_status kmps_dfa_parse_size(const char *text,
                                size_t length,
                                size_t *size,
                                struct kmps_error *error);

/**
 * Builds a DFA in `memory` from `.pfa` text without the probabilities. The text may go afterwards.
 * Cost: linear in the text, and in states times symbols.
 */
kmps_status kmps_dfa_parse(const char *text,
                           size_t length,
                           void *memory,
                           size_t size,
                           const struct kmps_dfa **dfa,
                           struct kmps_error *error);

/**
 * The memory that `kmps_dfa_hamming` needs. Cost: constant.
 */
kmps_status kmps_dfa_hamming_size(const struct kmps_model *model,
                                  const char *word,
                                  size_t length,
                                  size_t edits,
                                  size_t *size,
                                  struct kmps_error *error);

/**
 * Builds in `memory` the DFA of the strings that differ from `word` by at most `edits`
 * substitutions. It copies the alphabet of `model`. Cost: length times edits times symbols.
 */
kmps_status kmps_dfa_hamming(const struct kmps_model *model,
                             const char *word,
                             size_t length,
                             size_t edits,
                             void *memory,
                             size_t size,
                             const struct kmps_dfa **dfa,
                             struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_dfa_levenshtein`; less usually works. Cost: constant.
 */
kmps_status kmps_dfa_levenshtein_size(const struct kmps_model *model,
                                      const char *word,
                                      size_t length,
                                      size_t edits,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * Builds in `memory` the DFA of the strings that at most `edits` substitutions, insertions and
 * deletions make of `word`. It copies the alphabet of `model`. Cost: linear in the length, and
 * exponential in `edits`.
 */
kmps_status kmps_dfa_levenshtein(const struct kmps_model *model,
                                 const char *word,
                                 size_t length,
                                 size_t edits,
                                 void *memory,
                                 size_t size,
                                 const struct kmps_dfa **dfa,
                                 struct kmps_error *error);

/**
 * Sets `accepted` to 1 if the string is in the language, else 0. Cost: one look-up a symbol.
 */
kmps_status kmps_dfa_accepts(const struct kmps_dfa *dfa,
                             const char *text,
                             size_t length,
                             uint32_t *accepted,
                             struct kmps_error *error);

/**
 * The scratch that always suffices for `kmps_compare_equivalence`: linear for two deterministic
 * models; else quadratic, and `kmps_compare_equivalence_tight_size` can be far less. Cost: constant.
 */
kmps_status kmps_compare_equivalence_size(const struct kmps_model *first,
                                          const struct kmps_model *second,
                                          size_t *size,
                                          struct kmps_error *error);

/**
 * Decides whether two models give every string the same probability. They must have the same
 * symbols, in any order, and be both endless or both not. `options` may be NULL.
 * Cost: nearly linear for two deterministic models, else at most symbols times states cubed.
 */
kmps_status kmps_compare_equivalence(const struct kmps_model *first,
                                     const struct kmps_model *second,
                                     const struct kmps_compare_options *options,
                                     void *scratch,
                                     size_t size,
                                     struct kmps_equivalence *result,
                                     struct kmps_error *error);

/**
 * The scratch that always suffices for `kmps_compare_models`. It allows for every pair of states, so
 * `kmps_compare_models_tight_size` is usually far less, with the same result.
 * Cost: linear in the models.
 */
kmps_status kmps_compare_models_size(const struct kmps_model *first,
                                     const struct kmps_model *second,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Measures how two models differ, on the same terms as `kmps_compare_equivalence`.
 * Cost: a few sparse linear systems over the pairs of states that can be reached, and the budget.
 */
kmps_status kmps_compare_models(const struct kmps_model *first,
                                const struct kmps_model *second,
                                const struct kmps_compare_options *options,
                                void *scratch,
                                size_t size,
                                struct kmps_comparison *result,
                                struct kmps_error *error);

/**
 * The scratch that always suffices for `kmps_compare_sample` with `count` strings;
 * `kmps_compare_sample_tight_size` is usually far less.
 * Cost: linear in the model.
 */
kmps_status kmps_compare_sample_size(const struct kmps_model *model,
                                     size_t count,
                                     size_t *size,
                                     struct kmps_error *error);

/**
 * Compares the frequencies of `count` strings, as P, with `model`, as Q. The strings lie end to end
 * in `text`, and `ends` says where each one ends. An endless model gives only the cross-entropy per
 * symbol. `options` may be NULL. Cost: a sort, a score of each distinct string, two linear systems.
 */
kmps_status kmps_compare_sample(const struct kmps_model *model,
                                const char *text,
                                const size_t *ends,
                                size_t count,
                                const struct kmps_compare_options *options,
                                void *scratch,
                                size_t size,
                                struct kmps_comparison *result,
                                struct kmps_error *error);

/**
 * Exactly the memory that `kmps_model_product` needs, found by counting the pairs of states that
 * can be reached. That takes 16 bytes of `scratch` a pair. Their number is not known beforehand, so
 * call again with `error.needed` for as long as `scratch` is short; it may start as NULL and 0.
 * Cost: linear in the arcs that can be reached.
 */
kmps_status kmps_model_product_tight_size(const struct kmps_model *left,
                                          const struct kmps_model *right,
                                          void *scratch,
                                          size_t scratch_size,
                                          size_t *size,
                                          struct kmps_error *error);

/**
 * As `kmps_model_product_tight_size`, for `kmps_model_restrict`.
 */
kmps_status kmps_model_restrict_tight_size(const struct kmps_model *model,
                                           const struct kmps_dfa *dfa,
                                           void *scratch,
                                           size_t scratch_size,
                                           size_t *size,
                                           struct kmps_error *error);

/**
 * As `kmps_model_product_tight_size`, for `kmps_language_probability`.
 */
kmps_status kmps_language_probability_tight_size(const struct kmps_model *model,
                                                 const struct kmps_dfa *dfa,
                                                 void *scratch,
                                                 size_t scratch_size,
                                                 size_t *size,
                                                 struct kmps_error *error);

/**
 * As `kmps_model_product_tight_size`, for `kmps_compare_equivalence` with these options. Unless both
 * models are deterministic, it finds out by deciding the question in `scratch`, at the same cost.
 */
kmps_status kmps_compare_equivalence_tight_size(const struct kmps_model *first,
                                                const struct kmps_model *second,
                                                const struct kmps_compare_options *options,
                                                void *scratch,
                                                size_t scratch_size,
                                                size_t *size,
                                                struct kmps_error *error);

/**
 * As `kmps_compare_equivalence_tight_size`, for `kmps_compare_models`. It counts the pairs too.
 */
kmps_status kmps_compare_models_tight_size(const struct kmps_model *first,
                                           const struct kmps_model *second,
                                           const struct kmps_compare_options *options,
                                           void *scratch,
                                           size_t scratch_size,
                                           size_t *size,
                                           struct kmps_error *error);

/**
 * As `kmps_model_product_tight_size`, for `kmps_compare_sample` with `count` strings.
 */
kmps_status kmps_compare_sample_tight_size(const struct kmps_model *model,
                                           size_t count,
                                           void *scratch,
                                           size_t scratch_size,
                                           size_t *size,
                                           struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_transducer_parse`; less usually works.
 * Cost: one pass over the text.
 */
kmps_status kmps_transducer_parse_size(const char *text,
                                       size_t length,
                                       size_t *size,
                                       struct kmps_error *error);

/**
 * Builds a transducer in `memory` from its text, which may go afterwards: `.pfa` with a line
 * `output alphabet ...` or `output tokens ...`, and each arc's output symbols after its probability.
 * An error gives the line and the word at fault. Cost: about linear in the text.
 */
kmps_status kmps_transducer_parse(const char *text,
                                  size_t length,
                                  const struct kmps_parse_options *options,
                                  void *memory,
                                  size_t size,
                                  const struct kmps_transducer **transducer,
                                  struct kmps_error *error);

/**
 * As `kmps_model_encode`, for the transducer's input alphabet.
 */
kmps_status kmps_transducer_encode(const struct kmps_transducer *transducer,
                                   const char *text,
                                   size_t length,
                                   char *codes,
                                   size_t capacity,
                                   size_t *count,
                                   struct kmps_error *error);

/**
 * As `kmps_model_decode`, for the transducer's output alphabet.
 */
kmps_status kmps_transducer_decode(const struct kmps_transducer *transducer,
                                   const char *codes,
                                   size_t count,
                                   char *text,
                                   size_t capacity,
                                   size_t *length,
                                   struct kmps_error *error);

/**
 * Memory that `kmps_transducer_translate` always accepts for an input of `length` symbols; less
 * usually works. More lets a hard search finish, and never changes an exact answer. Cost: constant.
 */
kmps_status kmps_transducer_translate_size(const struct kmps_transducer *transducer,
                                           size_t length,
                                           const struct kmps_translate_options *options,
                                           size_t *size,
                                           struct kmps_error *error);

/**
 * As `kmps_consensus_recommended_size`, for `kmps_transducer_translate`.
 */
kmps_status kmps_transducer_translate_recommended_size(const struct kmps_transducer *transducer,
                                                       size_t length,
                                                       const struct kmps_translate_options *options,
                                                       size_t *size,
                                                       struct kmps_error *error);

/**
 * Finds the most probable outputs for `text`, each summed over its paths, with their probabilities
 * given the input, and leaves them in `memory`. The ranking is empty if the input has probability 0.
 * Cost: linear in the input to build the automaton of translations, then up to the budget.
 */
kmps_status kmps_transducer_translate(const struct kmps_transducer *transducer,
                                      const char *text,
                                      size_t length,
                                      const struct kmps_translate_options *options,
                                      void *memory,
                                      size_t size,
                                      const struct kmps_ranking **ranking,
                                      struct kmps_error *error);

/**
 * The memory that always suffices for `kmps_grammar_parse`. Cost: linear in the text.
 */
kmps_status kmps_grammar_parse_size(const char *text,
                                    size_t length,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Builds a grammar in `memory` from lines such as `S -> a S b 0.3 | c 0.7`. The text may go
 * afterwards. An error gives the line and the word at fault. Cost: at worst cubic in the
 * nonterminals, of which there may be 1,024.
 */
kmps_status kmps_grammar_parse(const char *text,
                               size_t length,
                               const struct kmps_parse_options *options,
                               void *memory,
                               size_t size,
                               const struct kmps_grammar **grammar,
                               struct kmps_error *error);

/**
 * Fills `info`. Cost: constant.
 */
kmps_status kmps_grammar_describe(const struct kmps_grammar *grammar,
                                  struct kmps_grammar_info *info,
                                  struct kmps_error *error);

/**
 * Gives a nonterminal's name, inside the grammar's memory and with no terminator. Cost: constant.
 */
kmps_status kmps_grammar_name(const struct kmps_grammar *grammar,
                              uint32_t nonterminal,
                              const char **name,
                              size_t *length,
                              struct kmps_error *error);

/**
 * As `kmps_model_encode`, for a grammar's terminals.
 */
kmps_status kmps_grammar_encode(const struct kmps_grammar *grammar,
                                const char *text,
                                size_t length,
                                char *codes,
                                size_t capacity,
                                size_t *count,
                                struct kmps_error *error);

/**
 * As `kmps_model_decode`, for a grammar's terminals.
 */
kmps_status kmps_grammar_decode(const struct kmps_grammar *grammar,
                                const char *codes,
                                size_t count,
                                char *text,
                                size_t capacity,
                                size_t *length,
                                struct kmps_error *error);

/**
 * The memory for `kmps_grammar_sampler_init`: 8 bytes a rule, and 8 a symbol of the maximum length,
 * which is taken to be 4,096 if none is given.
 */
kmps_status kmps_grammar_sampler_size(const struct kmps_grammar *grammar,
                                      const struct kmps_sample_options *options,
                                      size_t *size,
                                      struct kmps_error *error);

/**
 * Makes a sampler in `memory`. Strings outside the length limits are drawn and rejected.
 * Cost: linear in the rules.
 */
kmps_status kmps_grammar_sampler_init(const struct kmps_grammar *grammar,
                                      const struct kmps_sample_options *options,
                                      void *memory,
                                      size_t size,
                                      struct kmps_grammar_sampler **sampler,
                                      struct kmps_error *error);

/**
 * As `kmps_sampler_draw`. Cost: linear in the rules used.
 */
kmps_status kmps_grammar_sampler_draw(struct kmps_grammar_sampler *sampler,
                                      uint32_t flags,
                                      char *codes,
                                      size_t capacity,
                                      size_t *length,
                                      struct kmps_error *error);

/**
 * The least memory for `kmps_grammar_consensus`. More lets it reach longer strings and hold more of
 * them, and never changes an exact answer.
 */
kmps_status kmps_grammar_consensus_size(const struct kmps_grammar *grammar,
                                        const struct kmps_consensus_options *options,
                                        size_t *size,
                                        struct kmps_error *error);

/**
 * As `kmps_consensus_recommended_size`, for `kmps_grammar_consensus`.
 */
kmps_status kmps_grammar_consensus_recommended_size(const struct kmps_grammar *grammar,
                                                    const struct kmps_consensus_options *options,
                                                    size_t *size,
                                                    struct kmps_error *error);

/**
 * As `kmps_consensus_search`, with derivations for paths. Cost: if the worst string wanted has
 * probability p, at most 1/p prefixes of each length are parsed.
 */
kmps_status kmps_grammar_consensus(const struct kmps_grammar *grammar,
                                   const struct kmps_consensus_options *options,
                                   void *memory,
                                   size_t size,
                                   const struct kmps_ranking **ranking,
                                   struct kmps_error *error);

/**
 * Scratch that always suffices for scoring or parsing `length` symbols. It allows for every rule
 * matching every span, so far less usually works, and is accepted.
 */
kmps_status kmps_grammar_score_size(const struct kmps_grammar *grammar,
                                    size_t length,
                                    size_t *size,
                                    struct kmps_error *error);

/**
 * Gives the log probability of a string, summed over its derivations, and unless `prefix_logp` is
 * NULL that of all the strings that start with it. Cost: at worst cubic in the length.
 */
kmps_status kmps_grammar_score(const struct kmps_grammar *grammar,
                               const char *codes,
                               size_t length,
                               const struct kmps_grammar_score_options *options,
                               void *scratch,
                               size_t size,
                               double *logp,
                               double *prefix_logp,
                               struct kmps_error *error);

/**
 * Finds a string's most probable derivation, and lists its nodes: parents first, from left to right,
 * and none if there is no parse. `count` is written once the parse is found, even if it passes
 * `capacity`; the status is then `KMPS_ERROR_BUFFER_TOO_SMALL`. Cost: as `kmps_grammar_score`.
 */
kmps_status kmps_grammar_best_parse(const struct kmps_grammar *grammar,
                                    const char *codes,
                                    size_t length,
                                    const struct kmps_grammar_score_options *options,
                                    void *scratch,
                                    size_t size,
                                    double *logp,
                                    struct kmps_parse_node *nodes,
                                    size_t capacity,
                                    size_t *count,
                                    struct kmps_error *error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KMPS_H */
