using Notes;

var app = WebApplication.Create(args);
var notebook = new Notebook(
    app.Configuration["Folder"]
        ?? throw new InvalidOperationException("appsettings.json names no Folder.")
);
app.MapGet("/notes", () => notebook.Titles());
app.MapGet("/notes/{title}", (string title) => notebook.Read(title));
app.Run();
