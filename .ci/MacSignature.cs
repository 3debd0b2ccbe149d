// Checks the signature of an arm64 macOS program as far as another system can: it must be there, and match every page of the file.
// A Mac kills a program that fails this.
#:property PublishAot=false

using System.Buffers.Binary;
using System.Security.Cryptography;

const uint MachO64 = 0xFEEDFACF;
const uint Arm64 = 0x0100000C;
const uint CodeSignatureCommand = 0x1D;
const uint CodeDirectory = 0xFADE0C02;
const byte Sha256 = 2;
const int HeaderLength = 32;

byte[] file = File.ReadAllBytes(args[0]);
Require(Little(0) == MachO64 && Little(4) == Arm64, "is not an arm64 macOS program");

int command = HeaderLength;
int commandsEnd = HeaderLength + (int)Little(20);
while (command < commandsEnd && Little(command) != CodeSignatureCommand)
{
    command += (int)Little(command + 4);
}

Require(command < commandsEnd, "is not signed");
int signature = (int)Little(command + 8);
Require(signature + Little(command + 12) == file.Length, "has bytes after its signature");

// The signature is an index of blobs, of which the first lists the pages' hashes.
int directory = signature + (int)Big(signature + 16);
Require(Big(directory) == CodeDirectory && file[directory + 37] == Sha256, "has no SHA-256 code directory");
int hashes = directory + (int)Big(directory + 16);
int pages = (int)Big(directory + 28);
int pageLength = 1 << file[directory + 39];
Require(Big(directory + 32) == signature && pages == (signature + pageLength - 1) / pageLength, "is signed only in part");

for (int page = 0; page < pages; page++)
{
    int start = page * pageLength;
    byte[] hash = SHA256.HashData(file.AsSpan(start, Math.Min(pageLength, signature - start)));
    Require(file.AsSpan(hashes + (page * hash.Length)).StartsWith(hash), $"differs from its signature in page {page}");
}

Console.WriteLine($"The macOS program's signature matches all {pages} pages.");

uint Little(int offset) => BinaryPrimitives.ReadUInt32LittleEndian(file.AsSpan(offset));

uint Big(int offset) => BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(offset));

void Require(bool holds, string fault)
{
    if (!holds)
    {
        Console.Error.WriteLine($"{args[0]} {fault}.");
        Environment.Exit(1);
    }
}
