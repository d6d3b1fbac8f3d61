name: A real part
description: Report how a real bq2019, bq2023 or bq2016 compares with the RTL, even if they agree
title: "A real part: "
body:
  - type: markdown
    attributes:
      value: >
        The RTL has not been compared with silicon, so every report helps.
        docs/guide/real-pack.md shows the wiring.
  - type: textarea
    id: compare
    attributes:
      label: The report of bqemu compare
      description: >
        Paste all that `bqemu compare --port /dev/ttyUSB0 --chip CHIP` prints, or its error.
        `--allow-writes` asks more, and puts back what it writes.
      render: text
    validations:
      required: true
  - type: input
    id: part
    attributes:
      label: The part
      description: The marking on the chip, and the pack that it is in
    validations:
      required: true
  - type: input
    id: adapter
    attributes:
      label: The adapter
      description: Its chip, such as FT232R, and the pull-up's resistance and voltage
  - type: textarea
    id: more
    attributes:
      label: Anything else
      description: >
        A script that shows a difference under `bqemu run --port`, a capture, or the file from
        `bqemu dump`. That file holds the pack's ID and whatever its maker stored in it.
