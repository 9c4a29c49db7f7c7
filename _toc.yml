format: jb-book
root: book/index
parts:
  - caption: Lessons
    chapters:
      - file: book/boor
        sections:
          - glob: notebooks/boor/*
      - file: book/kreps
        sections:
          - glob: notebooks/kreps/*
      - file: book/homer_li
        sections:
          - glob: notebooks/homer_li/*
      - file: book/ncci
        sections:
          - glob: notebooks/ncci/*
      - file: book/together
        sections:
          - glob: notebooks/together/*
  - caption: Table by table
    chapters:
      - glob: notebooks/boor/replication/*
      - glob: notebooks/kreps/replication/*
      - glob: notebooks/homer_li/replication/*
      - glob: notebooks/ncci/replication/*
      - file: book/ncci_propositions
  - caption: Verdicts
    chapters:
      - file: book/ledger
      - file: book/errata
  - caption: Study aids
    chapters:
      - file: book/glossary
      - file: book/notation
      - file: book/formulas
      - file: book/bibliography
  - caption: Manual
    chapters:
      - file: book/manual/verifying
      - file: book/manual/files
      - file: book/manual/workbooks
      - file: book/manual/api
        sections:
          - glob: book/manual/api/*
      - file: book/manual/performance
