version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - wastedassign
  settings:
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: error-return
        - name: error-strings
        - name: indent-error-flow
        - name: receiver-naming
        - name: redefines-builtin-id
        - name: unexported-return
        - name: var-naming
    staticcheck:
      dot-import-whitelist:
        - github.com/nsreplay/nsreplay/replay/replaytest
    misspell:
      mode: restricted
      ignore-rules: [adov]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
