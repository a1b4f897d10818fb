site_name: crawlerlab
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: "*.py"
hooks: [docs/hooks.py]
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: null
            extensions: [docs/hooks.py:FencedExamples]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            line_length: 88
            members_order: source
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_overloads: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
nav:
  - Summary: index.md
  - Allocating:
      - From a form to the announcement: allocating.md
      - Problem files: files.md
      - Solving: solving.md
      - Ties: ties.md
      - Lotteries: lotteries.md
      - Optimal allocations: optimal.md
      - Reports: reports.md
  - Studying rules:
      - Tutorial: tutorial.md
      - Checking claims: checking.md
      - Axioms: axioms.md
      - Domains: domains.md
      - Comparing rules: comparing.md
      - Obvious strategy-proofness: obvious.md
      - Your own rules: rules.md
      - Searching over all rules: synthesis.md
      - Long searches: searches.md
  - Results:
      - The paper: paper.md
      - The appendix: appendix.md
      - Proofs: proofs.md
      - A second rule: second-rule.md
  - Reference:
      - Python: api.md
      - JSON keys: json.md
      - Limits: limits.md
      - Performance: performance.md
      - Sources: references.md
      - Development: development.md
