//! The commands and their options.

use std::path::PathBuf;

use chrono::{DateTime, Utc};
use clap::{ArgGroup, Args, Parser, Subcommand};
use domain::codes::NotificationFormat;
use domain::ids::{AgencyCode, NameNumber};
use domain::settings::Source;
use registry::UserRole;
use registry::upkeep::jobs::Job;

use crate::database::DatabaseArguments;
use crate::database::backup::Gap;
use crate::imports;
use crate::serve::ServeArguments;

const EXAMPLES: &str = "Examples:
  iswc serve --demo                         Try it, with a private database and sample works
  iswc import agencies agencies.csv         Load the agency codes
  iswc import parties register.csv          Load the IPI register
  iswc key create --agency 128              Print a new API key
  iswc config set WorkTitleSimilarity 92    Change a rule
  iswc file process works.json --out acks   Process an exchange file
  iswc backup today.dump                    Back everything up";

/// An open registry of ISWCs, the codes of musical works
#[derive(Parser)]
#[command(name = "iswc", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub database: DatabaseArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Serve the REST API, the portal and, if asked, SFTP
    #[command(
        after_help = "Example:\n  iswc serve --listen 127.0.0.1:3000 --sftp-listen 0.0.0.0:2222 --public-url https://iswc.example.org"
    )]
    Serve(ServeArguments),
    #[command(flatten)]
    Operation(Operation),
    /// Write a consistent copy of the whole database, even while it is in use
    Backup { file: PathBuf },
    /// Load a backup into an empty database
    #[command(
        after_help = "Example:\n  iswc restore today.dump --data-dir /srv/restored --skip 1000000"
    )]
    Restore {
        file: PathBuf,
        #[command(flatten)]
        gap: Gap,
    },
    /// Measure the duplicate finder on labelled pairs of titles
    ScorePairs {
        /// CSV with leftTitle, rightTitle and same (1 or 0); optionally leftId, rightId, composer
        /// and set
        pairs: PathBuf,
        /// JSON Lines of {id, title, otherTitles}, for records that have more than one title
        #[arg(long)]
        records: Option<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// List the portal's pages and server functions, for the access test
    #[command(hide = true)]
    Routes,
}

#[derive(Subcommand)]
pub enum Operation {
    /// Add or update a code list, the IPI register or a catalogue. One bad row refuses the whole
    /// file
    Import { kind: imports::Kind, file: PathBuf },
    /// Write the catalogue as `import works` reads it
    #[command(subcommand)]
    Export(Export),
    /// Manage API keys
    #[command(subcommand)]
    Key(Key),
    /// Manage portal users
    #[command(subcommand)]
    User(User),
    /// Set publishers up for allocation and resolution
    #[command(subcommand)]
    Publisher(Publisher),
    /// Manage the ranges from which agencies give out ISWCs themselves
    #[command(subcommand)]
    Range(Range),
    /// Manage SFTP accounts
    #[command(subcommand)]
    Sftp(Sftp),
    /// Read and change settings
    #[command(subcommand)]
    Config(Config),
    /// Process exchange files
    #[command(subcommand)]
    File(File),
    /// Run a scheduled job now
    #[command(subcommand)]
    Job(JobCommand),
    /// Verify the stored invariants
    Check,
    /// Rebuild the match and search index, while the registry goes on working
    Reindex,
    /// After promoting a replica, move ISWCs, feeds and task ids past what it may have missed
    Promoted(Gap),
}

#[derive(Subcommand)]
pub enum Export {
    /// Every live submission, as JSON Lines
    Works {
        /// Standard output by default
        file: Option<PathBuf>,
    },
}

#[derive(Args)]
#[command(group(ArgGroup::new("holder").required(true)))]
pub struct NewKey {
    /// May repeat
    #[arg(long, group = "holder", num_args = 1.., value_name = "CODE")]
    pub agency: Vec<AgencyCode>,
    /// The hub through which the agencies submit, which this pairs with them
    #[arg(long, requires = "agency", conflicts_with_all = ["third_party", "publisher", "record_label"], value_name = "N")]
    pub sourcedb: Option<AgencyCode>,
    /// A DDEX party id
    #[arg(long, group = "holder", value_name = "DPID")]
    pub third_party: Option<String>,
    /// A record label's DDEX party id
    #[arg(long, group = "holder", value_name = "DPID")]
    pub record_label: Option<String>,
    /// The code of a publisher that has been set up
    #[arg(long, group = "holder", value_name = "CODE")]
    pub publisher: Option<String>,
    /// `high` for a third party by default, else `agency`
    #[arg(long, value_name = "NAME")]
    pub plan: Option<String>,
    /// A note of what the key is for
    #[arg(long, default_value = "")]
    pub label: String,
}

#[derive(Subcommand)]
pub enum Key {
    /// Print a new key, which cannot be shown again
    Create(NewKey),
    /// List the keys
    List,
    /// End a key, by the id that `list` shows
    Revoke { id: i64 },
}

#[derive(Subcommand)]
pub enum User {
    /// Create a user, with the password on standard input
    Create {
        email: String,
        /// viewer, editor, approver, manager or admin
        #[arg(long)]
        role: UserRole,
        #[arg(long, value_name = "CODE")]
        agency: Option<AgencyCode>,
    },
    /// Set a user's password from standard input, and remove their second factor
    Reset { email: String },
}

#[derive(Subcommand)]
pub enum Publisher {
    /// Set up a publisher that is in the IPI register
    Add {
        #[arg(long)]
        code: String,
        #[arg(long, value_name = "N")]
        name_number: NameNumber,
    },
}

#[derive(Subcommand)]
pub enum Range {
    /// Give an agency a range of nine-digit work numbers, outside the registry's block
    #[command(after_help = "Example:\n  iswc range add --agency 128 910000000 910999999")]
    Add {
        #[arg(long, value_name = "CODE")]
        agency: AgencyCode,
        first: i64,
        last: i64,
    },
    /// List the ranges
    List,
    /// Take away the range that starts with this number. The ISWCs given from it stay
    Remove { first: i64 },
}

#[derive(Args)]
#[command(group(ArgGroup::new("owner").required(true)))]
pub struct NewAccount {
    pub username: String,
    /// An agency, or a hub for the agencies paired with it
    #[arg(long, group = "owner", value_name = "CODE")]
    pub agency: Option<AgencyCode>,
    #[arg(long, group = "owner", value_name = "CODE")]
    pub publisher: Option<String>,
    #[arg(long, group = "owner", value_name = "DPID")]
    pub third_party: Option<String>,
    /// An OpenSSH .pub file. Without one, a password is made and printed
    #[arg(long, value_name = "FILE")]
    pub public_key: Option<PathBuf>,
    /// Queue an upload only once it has been renamed, so that a cancelled one is never processed
    #[arg(long)]
    pub require_rename: bool,
    /// Have the agency's notifications put in its `out` folder: edi or json
    #[arg(long, requires = "agency", conflicts_with_all = ["third_party", "publisher"], value_name = "FORMAT")]
    pub notifications: Option<NotificationFormat>,
}

#[derive(Subcommand)]
pub enum Sftp {
    /// Create an account
    Create(NewAccount),
    /// List the accounts
    List,
    /// Change an account
    Set {
        username: String,
        /// Whether an upload is queued only once it has been renamed
        #[arg(long, action = clap::ArgAction::Set, required = true)]
        require_rename: bool,
    },
    /// Delete an account. Its files stay
    Delete { username: String },
}

#[derive(Args)]
pub struct Setting {
    pub name: String,
    /// For a matching setting: eligible, non-eligible, search or publisher
    #[arg(long)]
    pub source: Option<Source>,
}

#[derive(Subcommand)]
pub enum Config {
    /// Print a setting's value
    Get(Setting),
    /// Change a setting
    Set {
        #[command(flatten)]
        setting: Setting,
        #[arg(allow_negative_numbers = true)]
        value: String,
    },
    /// Return a setting to its default, or a source to the global value
    Unset(Setting),
    /// Print every setting's global value
    List,
}

#[derive(Subcommand)]
pub enum File {
    /// Process a file as the sender that its header names, and write its acknowledgement
    Process {
        file: PathBuf,
        /// The agency whose spreadsheet it is, or through which a CWR file goes
        #[arg(long, value_name = "CODE")]
        agency: Option<AgencyCode>,
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
}

#[derive(Subcommand)]
pub enum JobCommand {
    /// Run a job once
    Run {
        /// workflows, notifications, digests, duplicates or tidy
        job: Job,
        /// Act as if it were this time, in RFC 3339
        #[arg(long, value_name = "TIME", value_parser = domain::api::requests::parse_time)]
        as_of: Option<DateTime<Utc>>,
        /// For notifications: write this agency's into a folder, in place of every agency's into
        /// its mailbox
        #[arg(long, requires_all = ["format", "out"], value_name = "CODE")]
        agency: Option<AgencyCode>,
        /// edi or json
        #[arg(long, requires = "agency")]
        format: Option<NotificationFormat>,
        #[arg(long, requires = "agency", value_name = "DIR")]
        out: Option<PathBuf>,
        /// The portal's address, for links in mail
        #[arg(
            long,
            env = "ISWC_PUBLIC_URL",
            default_value = "http://127.0.0.1:3000",
            value_name = "URL"
        )]
        public_url: String,
    },
}
