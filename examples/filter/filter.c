/*
 * A low-pass filter for a host to use. The host writes a block into `input`, sets `request` and
 * raises DSPINT. The interrupt handler fills `output` and answers with HINT.
 */
#include "dsp.h"
#include "hpi_monitor.h"

#define BLOCK 256
#define TAPS 15

enum mode { BYPASS, LOW_PASS };
enum request { NOTHING, FILTER_BLOCK };

struct config {
    int gain;
    enum mode mode;
    int verbose;
    short taps[TAPS]; /* Q15 */
};

struct result {
    unsigned blocks;
    unsigned clipped;
    int peak;
};

/* The taps are a Hann window that sums to 1. It removes a quarter of the sample rate entirely. */
struct config config = {
    .gain = 1,
    .mode = LOW_PASS,
    .verbose = 1,
    .taps = {156, 600, 1264, 2048, 2832, 3496, 3940, 4096, 3940, 3496, 2832, 2048, 1264, 600, 156},
};

volatile enum request request;
short input[BLOCK];
short output[BLOCK];
struct result result;

/* The last samples, so that one block joins the next. */
static short history[TAPS];

static int low_pass(short sample)
{
    int sum = 0;

    for (int k = TAPS - 1; k > 0; k--)
        history[k] = history[k - 1];
    history[0] = sample;

    for (int k = 0; k < TAPS; k++)
        sum += config.taps[k] * history[k];
    return sum >> 15;
}

static short clip(int value)
{
    if (value >= -32768 && value <= 32767)
        return value;
    result.clipped++;
    return value < 0 ? -32768 : 32767;
}

static void filter_block(void)
{
    int peak = 0;

    for (int n = 0; n < BLOCK; n++) {
        int sample = config.mode == LOW_PASS ? low_pass(input[n]) : input[n];
        output[n] = clip(sample * config.gain);

        int size = output[n] < 0 ? -output[n] : output[n];
        if (size > peak)
            peak = size;
    }
    result.peak = peak;
    result.blocks++;
}

void on_dspint(void)
{
    /* Until it is cleared, the host's next DSPINT would be lost. */
    HPIC = DSPINT;
    if (request != FILTER_BLOCK)
        return;

    request = NOTHING;
    filter_block();
    if (config.verbose)
        printf("filter: block %d done, peak %d\n", result.blocks, result.peak);
    HPIC = HINT;
}

int main(void)
{
    /* The monitor lets a debugger pause a real board. It passes the host's other DSPINTs on to us. */
    hpi_monitor_init(HPI_MONITOR_C645X, dspint_entry);
    enable_dspint();

    printf("filter: ready, %d taps\n", TAPS);
    HPIC = HINT;

    for (;;)
        idle();
}
