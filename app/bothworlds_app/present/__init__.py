"""All that presents the verdicts: in the terminal, the docs, the report and the erratum."""
