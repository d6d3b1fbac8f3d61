"""Prints a made-up log of a cordless drill whose speed control switches 30 A at 1024 Hz.

python3 drill_log.py >drill.csv
bqemu replay drill.csv --chip bq2016 --vpfc 5 --rsense 3mOhm --interval 2s --plot drill.svg
"""

PWM_HZ = 1024
MOTOR_A = -30.0
PULL_S = 20
DUTIES = (0.25, 0.25, 0.5, 0.25, 0.75, 0.5, 0.25, 0.75)  # one pull of the trigger a minute


def hold(amperes: float, start_s: float, end_s: float) -> None:
    """Two rows with one time stamp are a step."""
    print(f"{start_s:.7f},{amperes}\n{end_s:.7f},{amperes}")


def main() -> None:
    print("Time (s),Current (A)")
    hold(7.2, 0, 480)  # a fast charge of 960 mAh, as the gauge starts empty
    now = 480.0
    for minute, duty in enumerate(DUTIES):
        pull = 520 + 60 * minute
        for period in range(PULL_S * PWM_HZ):
            on, off = pull + period / PWM_HZ, pull + (period + duty) / PWM_HZ
            hold(0, now, on)
            hold(MOTOR_A, on, off)
            now = off
    hold(0, now, now + 30)


if __name__ == "__main__":
    main()
