schema: ../../docs/schema.graphql
documents: ["src/**/*.{ts,tsx}", "!src/generated/**"]
ignoreNoDocuments: true
generates:
  src/generated/:
    preset: client
    presetConfig:
      fragmentMasking: false
    config:
      # As strings, the queries need no GraphQL parser in the browser.
      documentMode: string
      enumsAsTypes: true
      useTypeImports: true
      scalars:
        Base64: string
        JSON: "Record<string, unknown>"
