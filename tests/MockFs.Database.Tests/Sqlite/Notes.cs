using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;

namespace MockFs.Tests.Sqlite;

public sealed class Note
{
    public int Id { get; set; }

    public string Text { get; set; }
}

/// <summary>An application's context, which knows nothing of MockFs.</summary>
public sealed class NotesContext : DbContext
{
    public DbSet<Note> Notes => Set<Note>();

    protected override void OnConfiguring(DbContextOptionsBuilder optionsBuilder) =>
        optionsBuilder.UseSqlite("Data Source=notes.db");
}

[DbContext(typeof(NotesContext))]
[Migration("1_AddNotes")]
public sealed class AddNotes : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.CreateTable(
            "Notes",
            table => new { Id = table.Column<int>() },
            constraints: table => table.PrimaryKey("PK_Notes", note => note.Id)
        );
}

[DbContext(typeof(NotesContext))]
[Migration("2_AddText")]
public sealed class AddText : Migration
{
    protected override void Up(MigrationBuilder migrationBuilder) =>
        migrationBuilder.AddColumn<string>("Text", "Notes", nullable: true);
}
