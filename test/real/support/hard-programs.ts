// For each package of the hard corpus, a program that makes its C, assembly or embedded files do some work.

const program = (imports, body) => `package main

import (${["fmt", ...imports].map((path) => `"${path}"`).join("; ")})

func must[T any](value T, err error) T {
	if err != nil { panic(err) }
	return value
}

func main() {
${body}
}
`;

export const HARD_PROGRAMS = {
  "github.com/mattn/go-sqlite3": {
    source: program(
      ["database/sql", "github.com/mattn/go-sqlite3"],
      `sql.Register("memory", &sqlite3.SQLiteDriver{})
var answer int
must(0, must(sql.Open("memory", ":memory:")).QueryRow("select 6 * 7").Scan(&answer))
fmt.Print(answer)`,
    ),
    output: "42",
  },
  "github.com/DataDog/zstd": {
    source: program(
      ["bytes", "github.com/DataDog/zstd"],
      `packed := must(zstd.Compress(nil, bytes.Repeat([]byte("vendeps "), 1000)))
fmt.Print(len(packed) < 100, len(must(zstd.Decompress(nil, packed))))`,
    ),
    output: "true 8000",
  },
  "github.com/cloudflare/circl/dh/x25519": {
    source: program(
      ["bytes", "crypto/ecdh", "github.com/cloudflare/circl/dh/x25519"],
      `var public x25519.Key
secret := x25519.Key{1, 2, 3}
x25519.KeyGen(&public, &secret)
fmt.Print(bytes.Equal(public[:], must(ecdh.X25519().NewPrivateKey(secret[:])).PublicKey().Bytes()))`,
    ),
    output: "true",
  },
  "github.com/ethereum/go-ethereum/crypto/secp256k1": {
    source: program(
      ["github.com/ethereum/go-ethereum/crypto/secp256k1"],
      `message, key := [32]byte{7}, [32]byte{31: 1}
public := must(secp256k1.RecoverPubkey(message[:], must(secp256k1.Sign(message[:], key[:]))))
fmt.Printf("%x", public[:5])`,
    ),
    // The key 1 has the curve's base point for its public key.
    output: "0479be667e",
  },
  "github.com/smacker/go-tree-sitter/python": {
    source: program(
      ["context", "github.com/smacker/go-tree-sitter", "github.com/smacker/go-tree-sitter/python"],
      `fmt.Print(must(sitter.ParseCtx(context.Background(), []byte("pass"), python.GetLanguage())))`,
    ),
    output: "(module (pass_statement))",
  },
  "github.com/alecthomas/chroma/v2/lexers": {
    source: program(
      ["github.com/alecthomas/chroma/v2/lexers"],
      `fmt.Print(must(lexers.Get("python").Tokenise(nil, "pass"))().Type)`,
    ),
    output: "Keyword",
  },
  "github.com/bytedance/sonic": {
    source: program(
      ["github.com/bytedance/sonic"],
      `var numbers []int
must(0, sonic.UnmarshalString("[1, 2, 3]", &numbers))
fmt.Print(must(sonic.MarshalString(numbers)), " ", sonic.APIKind == sonic.UseSonicJSON)`,
    ),
    output: "[1,2,3] true",
  },
};
