name: Check the results

on: [push, pull_request]

permissions:
  contents: read

env:
  # Where wsnlab comes from: a git URL, such as https://example.org/wsnlab.git#v1.0.0,
  # or the URL of its Linux archive. Write it here, or set the repository's variable
  # of this name. Without one, a project with Go models uses what its go.mod names.
  WSNLAB_SOURCE: ${{ vars.WSNLAB_SOURCE }}

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6

      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: ${{ hashFiles('go.sum') != '' }}

      - name: Install wsnlab
        run: |
          sh .github/install-wsnlab.sh "$WSNLAB_SOURCE" "$RUNNER_TEMP/wsnlab"
          echo "$RUNNER_TEMP/wsnlab" >> "$GITHUB_PATH"

      # Each run saves under a new key, and starts from the latest one.
      - uses: actions/cache/restore@v5
        id: finished-work
        with:
          path: out/.cache
          key: wsnlab-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: wsnlab-

      - name: Check
        run: sh ci.sh

      - uses: actions/cache/save@v5
        if: always() && steps.finished-work.outcome == 'success'
        with:
          path: out/.cache
          key: ${{ steps.finished-work.outputs.cache-primary-key }}

      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report
          path: out
