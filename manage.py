#!/usr/bin/env python3
from aer.cli import main

if __name__ == "__main__":
    main()
