"""`python -m wavesym` is the `wavesym` command."""

from wavesym.cli import main

if __name__ == "__main__":
    main(prog_name="wavesym")
