/* The most that a spec may ask for; docs/limits.md lists these for users. */
#ifndef QS_SPEC_LIMITS_H
#define QS_SPEC_LIMITS_H

enum {
    QS_MAX_FILE_BYTES = 256 << 20,
    QS_MAX_NESTING = 32,
    QS_MAX_YAML_VALUES = 20000000, /* with aliases expanded */
    QS_MAX_ALIAS_BYTES = 16 << 20, /* what aliases stand for, written out */
    QS_MAX_NAMES = 10000,
    QS_MAX_CONDITIONS = 256,
    QS_MAX_AXIS_LENGTH = 10000000,
    QS_MAX_PRICED_SCENARIOS = 1 << 20, /* of the axes that reach neither solver nor policy */
    QS_MAX_COLUMNS = 1000,
    QS_MAX_TABLE_CELLS = 50000000,
    QS_MAX_SIZE_ENTRIES = 1 << 24, /* the largest sizes of all size tables, summed */
};

#define QS_MAX_POINTS (1ULL << 53)

#endif
