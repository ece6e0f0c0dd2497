// Real packages that the tests and the benchmark vendor, each as "import/path@version".

/** What a command-line tool might import. */
const small = [
  "github.com/BurntSushi/toml@v1.6.0",
  "github.com/fsnotify/fsnotify@v1.10.1",
  "github.com/spf13/cobra@v1.10.2",
  "go.uber.org/zap@v1.28.0",
  "gopkg.in/yaml.v3@v3.0.1",
];

/** The same with a gRPC and HTTP service. */
const medium = [
  "github.com/gin-gonic/gin@v1.12.0",
  "github.com/hashicorp/go-retryablehttp@v0.7.8",
  "github.com/jackc/pgx/v5@v5.13.0",
  "github.com/klauspost/compress/zstd@v1.20.5",
  "github.com/prometheus/client_golang/prometheus/promhttp@v1.25.0",
  "github.com/redis/go-redis/v9@v9.24.0",
  "go.opentelemetry.io/otel/sdk/trace@v1.48.0",
  "google.golang.org/grpc@v1.85.0",
  ...small,
];

/** The same with Kubernetes and cloud clients. */
const large = [
  "cloud.google.com/go/storage@v1.71.1",
  "github.com/aws/aws-sdk-go-v2/config@v1.33.26",
  "github.com/aws/aws-sdk-go-v2/service/s3@v1.116.1",
  "github.com/aws/aws-sdk-go/service/ec2@v1.55.8",
  "github.com/go-git/go-git/v5@v5.19.4",
  "k8s.io/client-go/kubernetes@v0.37.2",
  "k8s.io/client-go/tools/clientcmd@v0.37.2",
  ...medium,
];

/** Packages with cgo, assembly or embedded files. Each is built as a program of its own. */
const hard = [
  "github.com/DataDog/zstd@v1.5.7",
  "github.com/alecthomas/chroma/v2/lexers@v2.27.0",
  "github.com/bytedance/sonic@v1.15.5",
  "github.com/cloudflare/circl/dh/x25519@v1.6.5",
  "github.com/ethereum/go-ethereum/crypto/secp256k1@v1.17.10",
  "github.com/mattn/go-sqlite3@v1.14.53",
  "github.com/smacker/go-tree-sitter/python@v0.0.0-20240827094217-dd81d9e9be82",
];

export const CORPORA = { small, medium, large, hard };
