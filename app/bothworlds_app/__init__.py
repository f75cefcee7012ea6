"""The command line, and what only it needs: the report, backtest, scorecard and benchmarks."""
